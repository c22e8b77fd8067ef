// Finds where each value of the old document went: by value, then by name where values repeat.
import { addTo } from "../../diagnostics/groups.js";
import type { Path } from "../../diagnostics/path.js";
import { pathKey } from "../../diagnostics/path.js";
import { getIn, isContainer, isMap, type Value } from "../../formats/value.js";
import type { Transform } from "../../grammar/tree.js";
import type { Input } from "../input.js";
import type { Place } from "../place.js";
import { type Conversion, conversions, convert, fingerprint, UNCHANGED } from "./conversions.js";
import { affirmed, areOpposed, likeness, type Name, nameFrom } from "./likeness.js";
import { everyBelow, highest, isBare, isLeaf, membersOf } from "./places.js";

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
  readonly #prints = new Map<Place, string>();
  /** The new maps into which each old one has given values, with their number. */
  readonly #moves = new Map<Place, Map<Place, number>>();

  constructor(
    readonly old: Input,
    readonly fresh: Input,
  ) {
    for (const place of everyBelow(fresh.root)) {
      addTo(this.#groups, this.#print(place), place);
      this.#byPath.set(pathKey(place.path), place);
      this.#newKeys.add(place.key);
    }
    for (const place of this.#byPath.values())
      if (isLeaf(place)) addTo(this.#groups, `named ${this.#name(place).last.join("")}`, place);

    // A list that went nowhere as a whole is opened, unless it only has other items now.
    const units: Place[] = [];
    for (let level = highest(old.root, isLeaf); level.length > 0; ) {
      for (const place of level) this.#match(place, this.#byPath.get(pathKey(place.path)));
      this.#anchor(level);
      this.#follow(level);
      const lists = level.filter((place) => membersOf(place).length > 0 && !this.pairs.has(place));
      this.#choose(this.#edges(lists, false), PLAUSIBLE);
      const opened = new Set(lists.filter((list) => !this.pairs.has(list) && !this.#isPlainList(list)));
      for (const place of level) if (!opened.has(place)) units.push(place);
      level = [...opened].flatMap((list) => highest(list, isLeaf));
    }
    const left = (): Place[] => units.filter((unit) => !this.pairs.has(unit));
    const edges = this.#edges(left(), true);
    this.#choose(edges, SURE);
    this.#follow(units);
    this.#choose(edges, PLAUSIBLE);
    // A value that had rivals may be the only one now.
    this.#choose(this.#edges(left(), true), PLAUSIBLE);
    for (const unit of left()) this.pairs.set(unit, { old: unit, goal: undefined, transforms: [] });
    this.#findCopies();
  }

  /** The highest places of the new document that nothing goes to. */
  get unexplained(): Place[] {
    return highest(this.fresh.root, (place) => !this.#entered.has(place)).filter((place) => !this.#taken.has(place));
  }

  #print(place: Place): string {
    const print = this.#prints.get(place) ?? fingerprint(place.written, this.fresh.textual);
    this.#prints.set(place, print);
    return print;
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
    // The maps above have moved too, as far up as the keys are the same.
    for (let [from, to] = [pair.old.parent, pair.goal.parent]; from && to; [from, to] = [from.parent, to.parent]) {
      const counts = this.#moves.get(from) ?? new Map<Place, number>();
      this.#moves.set(from, counts.set(to, (counts.get(to) ?? 0) + 1));
      if (from.key !== to.key) break;
    }
  }

  #isCopy(old: Place, goal: Place | undefined): goal is Place {
    return goal !== undefined && this.#print(goal) === this.#print(old) && this.#isFree(goal);
  }

  #match(old: Place, goal: Place | undefined): void {
    if (!this.pairs.has(old) && this.#isCopy(old, goal)) this.#accept({ old, goal, transforms: [] });
  }

  /** Pairs the unusual values that occur under their key once on each side. */
  #anchor(level: readonly Place[]): void {
    const label = (place: Place): string => `${this.#name(place).last.join("")} ${this.#print(place)}`;
    const open = level.filter(
      (old) => typeof old.key === "string" && !this.pairs.has(old) && !COMMON.test(this.#print(old)),
    );
    const [olds, goals] = [new Map<string, Place[]>(), new Map<string, Place[]>()];
    for (const old of open) addTo(olds, label(old), old);
    for (const print of new Set(open.map((old) => this.#print(old))))
      for (const goal of this.#groups.get(print) ?? []) if (this.#isFree(goal)) addTo(goals, label(goal), goal);
    for (const [name, [old, another]] of olds)
      if (old && !another && goals.get(name)?.length === 1) this.#match(old, goals.get(name)?.[0]);
  }

  /** Pairs the values that are found where their maps have gone. The nearest map counts first, then the commonest move. */
  #follow(places: readonly Place[]): void {
    const found = places
      .filter((old) => !this.pairs.has(old))
      .flatMap((old) =>
        old
          .trail()
          .slice(0, -1)
          .flatMap((above) => {
            const moves = this.#moves.get(above);
            const rest = old.trail(above);
            return [...(moves && moves.size <= MOST_RIVALS ? moves : [])].flatMap(([start, count]) => {
              const goal = rest.reduce<Place | undefined>((at, { key }) => at?.children?.get(key), start);
              return this.#isCopy(old, goal) ? [{ old, goal, distance: rest.length, count }] : [];
            });
          }),
      );
    for (const { old, goal } of found.sort((a, b) => a.distance - b.distance || b.count - a.count))
      this.#match(old, goal);
  }

  /** A neighbour has gone the same way, or the value stays in its map. */
  #hasCompany({ old: { parent: from }, goal: { parent: to } }: Edge): boolean {
    if (!from?.parent || !to) return false;
    return this.#moves.get(from)?.has(to) === true || (from.key === to.key && pathKey(from.path) === pathKey(to.path));
  }

  /** Of many places with one value, those that share the old name's rarest words. */
  #rivals(group: Place[], old: Place): Place[] {
    if (group.length <= MOST_RIVALS) return group;
    const words = (place: Place): string[] => [...this.#name(place).all, `[${indexesIn(place.path)}]`];
    const byWord = this.#byWord.get(group) ?? new Map<string, Place[]>();
    if (byWord.size === 0) for (const place of group) for (const word of words(place)) addTo(byWord, word, place);
    this.#byWord.set(group, byWord);
    const sharing = words(old)
      .map((word) => byWord.get(word) ?? [])
      .sort((a, b) => a.length - b.length);
    const [rarest = []] = sharing.filter((places) => places.length > 0);
    // A word that many have is worth a look only if there is no rarer one.
    const rare = sharing.filter((places) => places.length <= MOST_RIVALS || places === rarest);
    return [...new Set(rare.flatMap((places) => places.slice(0, MOST_RIVALS)))].slice(0, MOST_RIVALS);
  }

  #edges(places: readonly Place[], byNameToo: boolean): Edge[] {
    const repeats = new Map<string, Place[]>();
    for (const place of places) addTo(repeats, this.#print(place), place);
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
          const negates = conversion.transforms[0]?.name === "not";
          if (negates && !areOpposed(name, other)) return [];
          const like = negates ? likeness(affirmed(name), affirmed(other)) : likeness(name, other);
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
      .map((edge) => (this.#hasCompany(edge) ? { ...edge, score: edge.score + 0.3 } : edge))
      .sort((a, b) => b.score - a.score);
    const around = new Map<Place, Edge[]>();
    for (const edge of ranked) for (const end of [edge.old, edge.goal]) addTo(around, end, edge);
    for (const edge of ranked) {
      const { old, goal, conversion, like, isTelling, score } = edge;
      if (score < least || !isOpen(edge)) continue;
      const isRival = (other: Edge): boolean =>
        (other.old !== old || other.goal !== goal) && other.score > score - 0.02 && isOpen(other);
      const isTie = [old, goal].some((end) => around.get(end)?.some(isRival));
      const isSameName = this.#name(old).last.join("") === this.#name(goal).last.join("") || like >= SURE;
      const isCertain = isSameName && !isTie && conversion !== DIFFERS;
      if ((isTie && least === SURE) || (!isCertain && this.#hasBareKey(old, goal))) continue;
      // An unusual value proves less if its key is still there, or has come to mean the opposite.
      const isProof = isTelling && conversion.cost < 0.3 && !this.#byPath.has(pathKey(old.path));
      const isContrary = conversion.transforms[0]?.name !== "not" && areOpposed(this.#name(old), this.#name(goal));
      const isWeak = (like < 0.4 && !isProof) || (isContrary && !isSameName);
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

  #hasBareKey(old: Place, goal: Place): boolean {
    return isBare(this.old, old) || isBare(this.fresh, goal);
  }

  #findCopies(): void {
    const sources = new Map<string, Place[]>();
    for (const { old, goal } of this.pairs.values()) if (goal) addTo(sources, this.#print(old), old);
    for (const goal of highest(this.fresh.root, isLeaf).filter((leaf) => this.#isFree(leaf))) {
      const [old, another] = sources.get(this.#print(goal)) ?? [];
      if (!old || another || COMMON.test(this.#print(goal)) || this.#hasBareKey(old, goal)) continue;
      this.#take(goal);
      this.copies.push({ old, goal, transforms: [], doubt: "a second place for this value" });
    }
  }
}
