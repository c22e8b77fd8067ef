// Which rule has which value: the walk's matches, then what is left for the catch-alls, then what nothing takes.
import { isMap, type Key, keysOf, type Value } from "../formats/value.js";
import type { TargetStep } from "../grammar/tree.js";
import type { Flat } from "./compile.js";
import type { Captures, Place } from "./place.js";
import { usesOf } from "./target.js";
import type { Node, Trie } from "./trie.js";
import { type Sink, Walk } from "./walk.js";

export interface Match {
  rule: Flat;
  place: Place;
  captures: Captures;
  /** The rule's `[*]` met an empty list, so it gives an empty list at these first steps of its target. */
  emptyListAt?: readonly TargetStep[];
  /** The match is a list's item that lost all its keys, by moves or to `ignore`. */
  emptied?: "moved" | "ignored";
}

export interface MatchOptions {
  /** Whether a catch-all's match has somewhere to go. */
  accepts(match: Match): boolean;
  keepsEmptiedItems: boolean;
  /** The catch-all that has what no other takes. */
  keeper: Flat | undefined;
}

/** Places are kept by their `identity`. */
export class Matches implements Sink {
  readonly all: Match[] = [];
  /** The highest places that nothing touched. */
  readonly unmapped: Place[] = [];
  /** The ids of the rules that matched. */
  readonly used = new Set<number>();
  readonly reached = new Map<Node, Place[]>();
  readonly lones = new Set<Place>();
  readonly #takers = new Map<Place, Flat[]>();
  readonly #starts = new Map<Place, Match>();
  /** The places with a match or a catch-all's start below them, and those of them from which a value moved. */
  readonly #entered = new Set<Place>();
  readonly #movedFrom = new Set<Place>();
  readonly #selectors = new Set<Place>();
  readonly #emptyLists = new Map<Flat, Set<Place>>();
  readonly #last: Match | undefined;

  constructor(
    trie: Trie,
    root: Place,
    readonly options: MatchOptions,
  ) {
    new Walk(trie, this).visit(trie.root, root);
    this.#last = options.keeper && { rule: options.keeper, place: root, captures: [] };
    this.#sweep(root, this.#last, true);
  }

  match(rule: Flat, place: Place, captures: Captures): void {
    if (rule.rule.kind === "block") this.used.add(rule.id);
    else if (!rule.catchAll) {
      this.used.add(rule.id);
      this.#take({ rule, place: place.content.identity, captures: [...captures] });
    } else {
      const start = place.identity;
      if (rule.id < (this.#starts.get(start)?.rule.id ?? Number.POSITIVE_INFINITY)) {
        this.#starts.set(start, { rule, place: start, captures: captures.slice(0, rule.captureCount - 1) });
      }
      this.#enterAbove(start, rule);
    }
  }

  emptyList(node: Node, place: Place, captures: Captures): void {
    const slot = node.captures - 1;
    for (const rule of new Set(node.below())) {
      const slotOf = (use: { capture: string }): number => rule.slots.get(use.capture) as number;
      const end = rule.target.findIndex(
        (step) => step.kind === "append" || (step.kind === "item" && slotOf(step) === slot),
      );
      const emptyListAt = rule.target.slice(0, end);
      const isKnown = emptyListAt.flatMap(usesOf).every((use) => slotOf(use) < slot);
      // As with any value, only the rule's first way here counts.
      const met = this.#emptyLists.get(rule) ?? new Set();
      if (rule.rule.kind !== "map" || end <= 0 || !isKnown || met.has(place.identity)) continue;
      this.#emptyLists.set(rule, met.add(place.identity));
      this.#take({ rule, place: place.identity, captures: [...captures], emptyListAt });
    }
  }

  reach(node: Node, place: Place): void {
    const places = this.reached.get(node);
    if (!places) this.reached.set(node, [place]);
    else if (node.keys.length > 0 && isMap(place.value)) places.push(place);
  }

  lone(place: Place): void {
    this.lones.add(place.identity);
  }

  selected(place: Place): void {
    this.#selectors.add(place.identity);
  }

  #take(match: Match): void {
    const takers = this.#takers.get(match.place) ?? [];
    // A rule has a value once, however many ways its pattern reaches it.
    if (takers.includes(match.rule) && !match.emptyListAt) return;
    this.#takers.set(match.place, match.emptyListAt ? takers : [...takers, match.rule]);
    this.#enterAbove(match.place, match.rule);
    this.all.push(match);
  }

  #enterAbove({ parent }: Place, { rule }: Flat): void {
    for (const marks of rule.kind === "map" ? [this.#entered, this.#movedFrom] : [this.#entered]) {
      for (let above = parent; above && !marks.has(above); above = above.parent) marks.add(above);
    }
  }

  /** Gives the leaves at and below a place to the nearest catch-all, and says whether anything there was taken. */
  #sweep(place: Place, outer: Match | undefined, isMarked: boolean): boolean {
    if (isMarked && this.#takers.has(place)) return true;
    const start = (isMarked && this.#starts.get(place)) || outer;
    const { value } = place;
    const isEntered = isMarked && this.#entered.has(place);
    const members = isMap(value) ? keysOf(value) : isEntered ? [...(value as Value[]).keys()] : [];
    const keys = members.filter((key) => (value as Record<Key, Value>)[key] !== undefined);
    const before = this.unmapped.length;
    let isTaken = start !== undefined && keys.length === 0 && this.#catch(start, place);
    const isSelector = isMarked && this.#selectors.has(place);
    for (const key of start || isEntered || isSelector || !place.parent ? keys : []) {
      const marked = isMarked ? place.children?.get(key) : undefined;
      const child = marked ?? place.child(key);
      const count = this.all.length;
      if (this.#sweep(child, start, marked !== undefined)) isTaken = true;
      const isEmptied =
        typeof key === "number" && isMap(child.value) && !this.#takers.has(child) && !this.#starts.has(child);
      if (
        start &&
        isEmptied &&
        this.options.keepsEmptiedItems &&
        !this.all.slice(count).some(({ rule }) => rule === start.rule)
      ) {
        this.#catch(start, child, this.#movedFrom.has(child) ? "moved" : "ignored");
      }
    }
    // The key that a selector went by was of use, though a catch-all may still pass it on.
    if (isTaken || isSelector || !place.parent) return isTaken;
    this.unmapped.length = before;
    this.unmapped.push(place);
    return false;
  }

  #catch({ rule, place: from, captures }: Match, place: Place, emptied?: Match["emptied"]): boolean {
    const match: Match = { rule, place, captures: [...captures, { from, to: place }], emptied };
    if (!this.options.accepts(match))
      return this.#last !== undefined && rule !== this.#last.rule && this.#catch(this.#last, place, emptied);
    this.used.add(rule.id);
    this.all.push(match);
    return true;
  }
}
