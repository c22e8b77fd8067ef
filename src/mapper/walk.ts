import { relax } from "../diagnostics/suggest.js";
import { isMap, keysOf, TEXT, textOf, type Value, type ValueMap } from "../formats/value.js";
import type { Flat } from "./compile.js";
import { type Captures, LONE, Place } from "./place.js";
import type { Edge, Node, Trie } from "./trie.js";

/** Gets what a walk finds. `captures` is reused, so a sink that keeps it must copy it. */
export interface Sink {
  match(rule: Flat, place: Place, captures: Captures): void;
  /** The rest is for a sink that explains: each node that has steps left, at each place that it reaches. */
  reach?(node: Node, place: Place): void;
  /** `[*]`, which leads to `node`, met an empty list. */
  emptyList?(node: Node, place: Place, captures: Captures): void;
  /** A `[...]` step saw this value as a list of one. */
  lone?(place: Place): void;
  /** A selector chose an item by this key, or by one below it. */
  selected?(place: Place): void;
}

/** Under a wildcard, a node with more literal keys than this goes through the map's keys and not its own. */
const MANY_KEYS = 32;

/** V8 runs this faster than `Object.hasOwn`. */
const isOwn = Object.prototype.hasOwnProperty;

/** Follows the trie and the document together, depth first, and so tries the shortest `**` first. */
export class Walk {
  readonly #captures: Captures = [];
  /** A second `**` can reach a place in many ways. Only the first counts, which keeps the time polynomial. */
  #crossed: Map<Node, Set<Place>> | undefined;

  constructor(
    readonly trie: Trie,
    readonly sink: Sink,
  ) {}

  visit(node: Node, place: Place): void {
    const { rules, keys, edges } = node;
    for (let at = 0; at < rules.length; at++) this.sink.match(rules[at] as Flat, place, this.#captures);
    if (keys.length === 0 && edges.length === 0) return;
    this.sink.reach?.(node, place);
    const map = isMap(place.value) ? place.value : undefined;
    if (map && keys.length > 0) this.#literals(node, place, map);
    for (let at = 0; at < edges.length; at++) {
      const edge = edges[at] as Edge;
      if (edge.kind === "deep") this.#deep(edge.node, place, place);
      else if (edge.kind !== "key") this.#items(edge, place, node.captures);
      else if (map) this.#keys(edge, place, map, node.captures);
    }
  }

  #member(node: Node, place: Place, key: string | number, value: Value | undefined): void {
    if (value !== undefined) this.visit(node, new Place(place, key, value));
  }

  #literals({ keys, children, byKey, captures }: Node, place: Place, map: ValueMap): void {
    const { relaxed } = this.trie;
    if (relaxed || (captures > 0 && keys.length > MANY_KEYS)) {
      for (const key of keysOf(map)) {
        for (const child of byKey.get(relaxed ? relax(key) : key) ?? []) this.#member(child, place, key, map[key]);
      }
      return;
    }
    for (let at = 0; at < keys.length; at++) {
      const key = keys[at] as string;
      const value = isOwn.call(map, key) ? map[key] : undefined;
      if (value === undefined) continue;
      const child = children[at] as Node;
      if (child.only) this.sink.match(child.only, new Place(place, key, value), this.#captures);
      else this.visit(child, new Place(place, key, value));
    }
  }

  #keys({ matcher, node }: Edge & { kind: "key" }, place: Place, map: ValueMap, slot: number): void {
    for (const key of keysOf(map)) {
      // Where dots make the steps, a place's own text is not one of its keys.
      if (this.trie.dotted && key === TEXT) continue;
      if (matcher) {
        const parts = matcher(key);
        if (!parts) continue;
        for (const [at, part] of parts.entries()) this.#captures[slot + at] = part;
      } else this.#captures[slot] = key;
      this.#member(node, place, key, map[key]);
    }
  }

  #items(edge: Edge & { kind: "index" | "item" | "select" }, place: Place, slot: number): void {
    const { value } = place;
    if (value === null) return;
    if (!Array.isArray(value)) {
      // A repeated key that has dotted keys beside it is still a list.
      const { content } = place;
      if (Array.isArray(content.value)) {
        this.#items(edge, content, slot);
        return;
      }
      this.sink.lone?.(place);
      if (edge.kind !== "index" || edge.index === 0) this.#item(edge, place, LONE, slot);
    } else if (edge.kind === "index") this.#member(edge.node, place, edge.index, value[edge.index]);
    else {
      if (value.length === 0 && edge.kind === "item") this.sink.emptyList?.(edge.node, place, this.#captures);
      for (let index = 0; index < value.length; index++) {
        if (value[index] !== undefined) this.#item(edge, place.child(index), index, slot);
      }
    }
  }

  #item(edge: Edge & { kind: "index" | "item" | "select" }, item: Place, index: number, slot: number): void {
    if (edge.kind !== "select") {
      if (edge.kind === "item") this.#captures[slot] = index;
      this.visit(edge.node, item);
      return;
    }
    const name = edge.path.reduce<Place | undefined>((at, key) => at && this.#own(at, key), item)?.content;
    const text = name?.value === undefined ? undefined : textOf(name.written);
    if (!name || text === undefined) return;
    for (const node of [edge.texts.get(text), edge.node]) {
      if (!node) continue;
      if (this.sink.selected) for (const step of name.trail(item)) this.sink.selected(step);
      this.#captures[slot] = text;
      this.visit(node, item);
    }
  }

  /** Of several relaxed spellings the exact one counts, then the first by code, so the order of keys does not. */
  #own(place: Place, key: string): Place | undefined {
    if (!isMap(place.value)) return undefined;
    if (Object.hasOwn(place.value, key)) return place.child(key);
    const [found] = this.trie.relaxed
      ? Object.keys(place.value)
          .filter((other) => relax(other) === relax(key))
          .sort()
      : [];
    return found === undefined ? undefined : place.child(found);
  }

  #deep(node: Node, from: Place, to: Place): void {
    if (node.deeps > 1) {
      this.#crossed ??= new Map();
      const crossed = this.#crossed.get(node) ?? new Set();
      if (crossed.has(to.identity)) return;
      this.#crossed.set(node, crossed.add(to.identity));
    }
    this.#captures[node.captures - 1] = { from, to };
    this.visit(node, to);
    const { value } = to;
    for (const key of Array.isArray(value) ? value.keys() : isMap(value) ? keysOf(value) : []) {
      const child = to.child(key);
      if (child.value !== undefined) this.#deep(node, from, child);
    }
  }
}
