// The short way for the common case: rules that write keys, and a document in which nothing goes wrong. Matches are
// written as the walk finds them, with no record of where they came from. At the first doubt it gives up, and the full
// run, which shares its walk and its conversions, says what the matter is.
import { type Container, hasSpellings, put, Spelt, type ValueMap } from "../formats/value.js";
import { Mismatch } from "../schema/mismatch.js";
import { toBool, toFloat, toInt, toText } from "../schema/scalars.js";
import type { Slot } from "../schema/slot.js";
import type { Flat } from "./compile.js";
import type { Input } from "./input.js";
import type { Captures, Place } from "./place.js";
import { produce } from "./produce.js";
import type { Program } from "./program.js";
import { fixedKey, pathOf, slotNamed, usesOf } from "./target.js";
import { type Sink, Walk } from "./walk.js";

/** Where a match goes: the keys of the maps on the way, and the last key. */
interface Destination {
  parents: string[];
  key: string;
  slot: Slot | undefined;
  /** The field's conversion, if nothing else is to be done with a value. */
  conversion: unknown;
}

interface Route {
  fixed: Destination | undefined;
  /** With a schema, a target with one capture has few destinations. They are kept by the captured text. */
  known: Map<Captures[number], Destination> | undefined;
  capture: number;
}

const NO_STEPS: readonly never[] = [];
const DOUBT = new Mismatch("left to the full run", undefined);

function destinationAt({ pipeline }: Flat, path: string[], { schema }: Program): Destination {
  const section = schema?.index.get(path[0] as string);
  const slot = section && slotNamed(section, path[1] as string);
  if (schema && !slot) throw DOUBT;
  const key = slot?.name ?? (path.at(-1) as string);
  return {
    parents: path.slice(0, -1),
    key,
    slot,
    conversion: !pipeline && slot?.type.shape === "one" && slot.type.item,
  };
}

class Direct implements Sink {
  readonly result: ValueMap = {};
  readonly #sections: (ValueMap | undefined)[];
  readonly #filled: (true | undefined)[];
  /** The last map that was seen to hold no number with a spelling of its own. */
  #unspelt: Place | undefined;
  required: Set<Flat> | undefined;

  constructor(
    readonly program: Program,
    readonly routes: readonly (Route | undefined)[],
    readonly input: Input,
  ) {
    this.#sections = new Array(program.schema?.index.size ?? 0);
    this.#filled = new Array(program.schema?.slots.length ?? 0);
  }

  match(rule: Flat, place: Place, captures: Captures): void {
    if (rule.required) this.required = (this.required ?? new Set()).add(rule);
    const route = this.routes[rule.id];
    if (!route && rule.rule.kind === "removed") throw DOUBT;
    if (!route) return;
    const to = route.fixed ?? this.#destination(rule, route, captures);
    const { slot, key } = to;
    const value = this.#isReady(place, to)
      ? place.value
      : produce(rule, this.input.take(place.content), captures, this.input, slot, NO_STEPS);
    if (value === undefined) return;
    let map: ValueMap;
    if (slot) {
      if (this.#filled[slot.id]) throw DOUBT;
      this.#filled[slot.id] = true;
      map = this.#sections[slot.section.id] ??= this.#mapAt(to.parents);
    } else {
      map = this.#mapAt(to.parents);
      if (Object.hasOwn(map, key)) throw DOUBT;
    }
    if (key === "__proto__" || (typeof value === "object" && value instanceof Spelt)) put(map, key, value);
    else map[key] = value;
  }

  /** Whether the conversion would give the value back as it is, as it does most. */
  #isReady({ value, parent }: Place, { conversion }: Destination): boolean {
    if (typeof value === "string") return conversion === toText && value !== "";
    if (typeof value === "boolean") return conversion === toBool;
    if (!(conversion === toInt ? Number.isSafeInteger(value) : conversion === toFloat && Number.isFinite(value)))
      return false;
    if (parent !== this.#unspelt && hasSpellings(parent?.value as Container)) return false;
    this.#unspelt = parent;
    return true;
  }

  #mapAt(path: readonly string[]): ValueMap {
    let map = this.result;
    for (const key of path) {
      if (!Object.hasOwn(map, key)) put(map, key, {});
      map = map[key] as ValueMap;
    }
    return map;
  }

  #destination(rule: Flat, { known, capture }: Route, captures: Captures): Destination {
    const text = captures[capture] as string;
    let destination = known?.get(text);
    if (!destination) {
      destination = destinationAt(rule, pathOf(rule.target, rule.slots, captures) as string[], this.program);
      if (known && known.size < (this.program.schema?.slots.length ?? 0)) known.set(text, destination);
    }
    return destination;
  }
}

/** Undefined if the rules need the full run. The function gives undefined if the document does. */
export function directMapper(program: Program): ((input: Input) => ValueMap | undefined) | undefined {
  const { flats, schema } = program;
  const writers = flats.filter(({ rule }) => rule.kind === "map");
  // With targets of one length, no write can be inside another.
  const length = schema ? 2 : writers[0]?.target.length;
  // With no catch-all that writes, what `ignore` takes makes no difference.
  const isPlain = ({ rule, pattern }: Flat): boolean =>
    rule.kind === "ignore" || pattern.every(({ kind }) => kind !== "deep");
  const writesKeys = ({ target }: Flat): boolean =>
    target.length === length && target.every(({ kind }) => kind === "key");
  if (!flats.every(isPlain) || !writers.every(writesKeys)) return undefined;

  const routes = flats.map((flat): Route | undefined => {
    if (flat.rule.kind !== "map") return undefined;
    const used = [...new Set(flat.target.flatMap(usesOf).map(({ capture }) => flat.slots.get(capture) as number))];
    return {
      fixed: used.length === 0 ? destinationAt(flat, flat.target.map(fixedKey) as string[], program) : undefined,
      known: schema && used.length === 1 ? new Map() : undefined,
      capture: used[0] ?? 0,
    };
  });
  const required = flats.filter((flat) => flat.required).length;
  return (input) => {
    const trie = program.trie(input.view !== undefined);
    const direct = new Direct(program, routes, input);
    try {
      new Walk(trie, direct).visit(trie.root, input.root);
    } catch (thrown) {
      if (thrown instanceof Mismatch) return undefined;
      throw thrown;
    }
    return (direct.required?.size ?? 0) === required ? direct.result : undefined;
  };
}
