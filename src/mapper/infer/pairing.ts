// Finds where each value of the old document went: by value, then by name where values repeat.
import type { Path } from "../../diagnostics/path.js";
import { pathKey } from "../../formats/editors/plan.js";
import { getIn, isContainer, isMap, type Value } from "../../formats/value.js";
import type { Transform } from "../../grammar/tree.js";
import type { Input } from "../input.js";
import type { Place } from "../place.js";
import { type Conversion, conversions, convert, fingerprint, UNCHANGED } from "./conversions.js";
import { likeness, type Name, nameFrom } from "./likeness.js";
import { everyBelow, highest, isLeaf, membersOf } from "./places.js";

export interface Pair {
  old: Place;
  /** Undefined if the value has no place in the new document. */
  goal: Place | undefined;
  transforms: Transform[];
  /** Why it is a guess. */
  doubt?: string;
  /** The names agree, but no known change leads from the old value to the new. */
  differs?: boolean;
}

interface Edge {
  old: Place;
  goal: Place;
  conversion: Conversion;
  like: number;
  /** The value is unusual, and occurs once on each side. */
  isTelling: boolean;
  score: number;
}

const DIFFERS: Conversion = { ...UNCHANGED, cost: 0.6 };
const [SURE, PLAUSIBLE] = [0.9, 0.25];
const MOST_RIVALS = 40;
const COMMON = /^(?:"?(?:true|false|yes|no|on|off|none|null|0|1|)"?|\[\]|\{\})$/i;
const NEGATION = /^(?:no|not|dis|skip|un|in|hid|off|without|den|exclud)/;

function add<K, V>(groups: Map<K, V[]>, key: K, member: V): void {
  if (!groups.get(key)?.push(member)) groups.set(key, [member]);
}

const indexesIn = (path: Path): string => String(path.filter((step) => typeof step === "number"));

export class Pairing {
  readonly pairs = new Map<Place, Pair>();
  /** Second places of values. */
  readonly copies: Pair[] = [];
  readonly #taken = new Set<Place>();
  readonly #entered = new Set<Place>();
  readonly #groups = new Map<string, Place[]>();
  readonly #byWord = new Map<Place[], Map<string, Place[]>>();
  readonly #byPath = new Map<string, Place>();
  readonly #newKeys = new Set<unknown>();
  readonly #names = new Map<Place, Name>();
  /** The new maps into which each old one has given a value. */
  readonly #moves = new Map<Place | undefined, Set<Place | undefined>>();

  constructor(
    readonly old: Input,
    readonly fresh: Input,
  ) {
    for (const place of everyBelow(fresh.root)) {
      add(this.#groups, this.#print(place), place);
      this.#byPath.set(pathKey(place.path), place);
      this.#newKeys.add(place.key);
    }
    for (const place of this.#byPath.values())
      if (isLeaf(place)) add(this.#groups, `named ${this.#name(place).last.join("")}`, place);

    // A list that went nowhere as a whole is opened, unless it only has other items now.
    const units: Place[] = [];
    for (let level = highest(old.root, isLeaf); level.length > 0; ) {
      for (const place of level) this.#stay(place);
      const lists = level.filter((place) => membersOf(place).length > 0 && !this.pairs.has(place));
      this.#choose(this.#edges(lists, false), PLAUSIBLE);
      const opened = new Set(lists.filter((list) => !this.pairs.has(list) && !this.#isPlainList(list)));
      for (const place of level) if (!opened.has(place)) units.push(place);
      level = [...opened].flatMap((list) => highest(list, isLeaf));
    }
    const edges = this.#edges(
      units.filter((unit) => !this.pairs.has(unit)),
      true,
    );
    this.#choose(edges, SURE);
    this.#choose(edges, PLAUSIBLE);
    for (const unit of units)
      if (!this.pairs.has(unit)) this.pairs.set(unit, { old: unit, goal: undefined, transforms: [] });
    this.#findCopies();
  }

  /** The highest places of the new document that nothing goes to. */
  get unexplained(): Place[] {
    return highest(this.fresh.root, (place) => !this.#entered.has(place)).filter((place) => !this.#taken.has(place));
  }

  #print(place: Place): string {
    return fingerprint(place.written, this.fresh.textual);
  }

  /** An item's values that have become keys are part of its members' names. */
  #name(place: Place): Name {
    const known = this.#names.get(place);
    if (known) return known;
    const items = place.trail().filter(({ key, value }) => typeof key === "number" && isMap(value));
    const labels = items.flatMap(({ value }) =>
      Object.values(value as object).filter((text) => typeof text === "string" && this.#newKeys.has(text)),
    );
    const name = nameFrom(place.path, labels);
    this.#names.set(place, name);
    return name;
  }

  #isPlainList({ path, value }: Place): boolean {
    return [value, getIn(this.fresh.root.value, path)].every(
      (list) => Array.isArray(list) && !(list as Value[]).some(isContainer),
    );
  }

  #isFree(goal: Place): boolean {
    return !this.#entered.has(goal) && !goal.trail().some((place) => this.#taken.has(place));
  }

  #take(goal: Place): void {
    this.#taken.add(goal);
    for (const above of goal.trail().slice(0, -1)) this.#entered.add(above);
  }

  #accept(pair: Pair & { goal: Place }): void {
    this.pairs.set(pair.old, pair);
    this.#take(pair.goal);
    this.#moves.set(pair.old.parent, (this.#moves.get(pair.old.parent) ?? new Set()).add(pair.goal.parent));
  }

  #stay(old: Place): void {
    const goal = this.#byPath.get(pathKey(old.path));
    if (goal && this.#print(goal) === this.#print(old) && this.#isFree(goal))
      this.#accept({ old, goal, transforms: [] });
  }

  /** Of many places with one value, those that share the old name's rarest words. */
  #rivals(group: Place[], old: Place): Place[] {
    if (group.length <= MOST_RIVALS) return group;
    const words = (place: Place): string[] => [...this.#name(place).all, `[${indexesIn(place.path)}]`];
    const byWord = this.#byWord.get(group) ?? new Map<string, Place[]>();
    if (byWord.size === 0) for (const place of group) for (const word of words(place)) add(byWord, word, place);
    this.#byWord.set(group, byWord);
    const sharing = words(old)
      .map((word) => byWord.get(word) ?? [])
      .sort((a, b) => a.length - b.length);
    return [...new Set(sharing.flatMap((places) => places.slice(0, MOST_RIVALS)))].slice(0, MOST_RIVALS);
  }

  #edges(places: readonly Place[], byNameToo: boolean): Edge[] {
    const repeats = new Map<string, Place[]>();
    for (const place of places) add(repeats, this.#print(place), place);
    const free = new Map<string, Place[]>();
    return places.flatMap((old) => {
      const ways = new Map<string, Conversion>();
      for (const conversion of conversions) {
        const result = convert(conversion, old.written, this.old.textual);
        const print = result === undefined ? undefined : fingerprint(result, this.fresh.textual);
        if (print !== undefined && !ways.has(print)) ways.set(print, conversion);
      }
      const name = this.#name(old);
      if (byNameToo) ways.set(`named ${name.last.join("")}`, DIFFERS);
      return [...ways].flatMap(([print, conversion]) => {
        const group = free.get(print) ?? this.#groups.get(print)?.filter((goal) => this.#isFree(goal)) ?? [];
        if (group.length > 0) free.set(print, group);
        const isUnusual = conversion !== DIFFERS && !COMMON.test(print);
        const isOnly = conversion !== DIFFERS && group.length === 1 && repeats.get(this.#print(old))?.length === 1;
        return this.#rivals(group, old).flatMap((goal): Edge[] => {
          const other = this.#name(goal);
          const negations = (words: string[]): number => words.filter((word) => NEGATION.test(word)).length;
          if (conversion.transforms[0]?.name === "not" && negations(name.all) === negations(other.all)) return [];
          const like = likeness(name, other);
          const isAligned = indexesIn(old.path) === indexesIn(goal.path);
          const score =
            like + 0.3 * (Number(isUnusual) + Number(isOnly)) + (isAligned ? 0.1 : 0) - 0.1 - conversion.cost;
          return [{ old, goal, conversion, like, isTelling: isUnusual && isOnly, score }];
        });
      });
    });
  }

  /** Takes the best edges first. One counts for more if a neighbour has gone the same way. */
  #choose(edges: readonly Edge[], least: number): void {
    const isOpen = ({ old, goal }: Edge): boolean => !this.pairs.has(old) && this.#isFree(goal);
    const ranked = edges
      .filter(isOpen)
      .map((edge) => ({
        ...edge,
        score:
          edge.score + (edge.old.parent?.parent && this.#moves.get(edge.old.parent)?.has(edge.goal.parent) ? 0.3 : 0),
      }))
      .sort((a, b) => b.score - a.score);
    const around = new Map<Place, Edge[]>();
    for (const edge of ranked) for (const end of [edge.old, edge.goal]) add(around, end, edge);
    for (const edge of ranked) {
      const { old, goal, conversion, like, isTelling, score } = edge;
      if (score < least || !isOpen(edge)) continue;
      const isRival = (other: Edge): boolean =>
        (other.old !== old || other.goal !== goal) && other.score > score - 0.02 && isOpen(other);
      const isTie = [old, goal].some((end) => around.get(end)?.some(isRival));
      // A key that stands alone on its line may be a pasted secret, which no rule may spell out on a guess.
      const isBare = this.old.site(old).path === undefined || this.fresh.site(goal).path === undefined;
      if ((isTie && least === SURE) || (isBare && like < 0.5)) continue;
      const isWeak = like < 0.4 && !(isTelling && conversion.cost < 0.3);
      const doubt = isTie ? "another key fits as well" : isWeak ? "only the values agree" : undefined;
      const differs = conversion === DIFFERS;
      this.#accept({
        old,
        goal,
        transforms: conversion.transforms,
        differs,
        doubt: differs ? "the values differ" : doubt,
      });
    }
  }

  #findCopies(): void {
    const sources = new Map<string, Place[]>();
    for (const { old, goal } of this.pairs.values()) if (goal) add(sources, this.#print(old), old);
    for (const goal of highest(this.fresh.root, isLeaf).filter((leaf) => this.#isFree(leaf))) {
      const [old, another] = sources.get(this.#print(goal)) ?? [];
      if (!old || another || COMMON.test(this.#print(goal))) continue;
      this.#take(goal);
      this.copies.push({ old, goal, transforms: [], doubt: "a second place for this value" });
    }
  }
}
