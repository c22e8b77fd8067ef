import type { Path } from "../diagnostics/path.js";
import { type Container, isMap, type Key, TEXT, type Value, type Written, withSpelling } from "../formats/value.js";

/** A value in a document, with the way to it. Two routes through the trie may give two objects for one place. */
export class Place {
  declare readonly parent: Place | undefined;
  declare readonly key: Key;
  declare readonly value: Value;
  declare first: Place | undefined;
  declare children: Map<Key, Place> | undefined;

  constructor(parent: Place | undefined, key: Key, value: Value) {
    this.parent = parent;
    this.key = key;
    this.value = value;
    this.first = undefined;
    this.children = undefined;
  }

  child(key: Key): Place {
    return new Place(this, key, (this.value as Record<Key, Value>)[key] as Value);
  }

  /** The one object that stands for this place in sets and maps. It is made only when something asks for it. */
  get identity(): Place {
    if (!this.parent) return this;
    if (!this.first) {
      const parent = this.parent.identity;
      parent.children ??= new Map();
      this.first = parent.children.get(this.key) ?? (parent === this.parent ? this : parent.child(this.key));
      this.first.first = this.first;
      parent.children.set(this.key, this.first);
    }
    return this.first;
  }

  get written(): Written {
    return this.parent ? withSpelling(this.parent.value as Container, this.key, this.value) : this.value;
  }

  /** What a pattern that ends here gets: the text, if the place has one beside its keys. */
  get content(): Place {
    const { value } = this;
    if (typeof value !== "object" || !isMap(value) || !Object.hasOwn(value, TEXT)) return this;
    return value[TEXT] === undefined || isMap(value[TEXT]) ? this : this.child(TEXT);
  }

  /** The places below `top` on the way here, or below the root. */
  trail(top?: Place): Place[] {
    const places: Place[] = [];
    for (let place: Place = this; place !== top && place.parent; place = place.parent) places.push(place);
    return places.reverse();
  }

  get path(): Path {
    return this.trail().map(({ key }) => key);
  }
}

/** The steps that `**` crossed. */
export interface Span {
  from: Place;
  to: Place;
}

/** The index of a value that is no list, and was seen as a list of one. */
export const LONE = -1;

/** What the steps of a pattern matched, by position: a key or part of one, an index, or a span. */
export type Captures = (string | number | Span)[];
