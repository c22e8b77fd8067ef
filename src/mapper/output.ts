// The result under construction, and what happens when two writes meet in it.
import { bare, equal, isMap, type Key, listOf, mapOf, type ValueMap, type Written } from "../formats/value.js";
import type { Slot } from "../schema/slot.js";
import type { Match } from "./matches.js";
import { APPEND, type Step } from "./target.js";

export interface Write {
  match: Match;
  path: Step[];
  value: Written;
  slot: Slot | undefined;
  /** The rank of its source in the document, where the order of the result follows that. */
  order: number;
}

export interface Conflict {
  /** The write that came first, then those that met it. */
  writes: Write[];
  /** How many steps of their paths they share. */
  depth: number;
}

/** A write with the path that it has in the finished result, where appends and holes are settled. */
export interface Placed {
  write: Write;
  path: Key[];
  /** Further matches of the same rule that gave an equal value. */
  repeats: Write[];
}

interface Cell {
  kind: "value" | "map" | "list";
  /** The value's write, or the first that went through the map or list. */
  write: Write;
  /** Appended items have a symbol each for a key. */
  members?: Map<Key | symbol, Cell>;
  repeats?: Write[];
  order: number;
}

/** A catch-all's null or empty map says only that a key was there. */
function isVoid({ match, value }: Write): boolean {
  return (
    match.rule.catchAll && !match.emptyListAt && (value === null || (isMap(value) && Object.keys(value).length === 0))
  );
}

const strength = (write: Write): number => (isVoid(write) ? 2 : write.match.rule.fallback ? 1 : 0);

function kindAt({ path, match }: Write, depth: number): Cell["kind"] {
  if (depth === path.length) return match.emptyListAt ? "list" : "value";
  return typeof path[depth] === "string" ? "map" : "list";
}

export class Output {
  readonly #top = new Map<Key | symbol, Cell>();
  readonly #conflicts = new Map<Cell, Conflict>();

  /** `writes` are in document order wherever that matters. */
  constructor(writes: readonly Write[]) {
    for (const write of writes.toSorted((a, b) => strength(a) - strength(b) || a.match.rule.id - b.match.rule.id))
      this.#add(write);
  }

  get conflicts(): Conflict[] {
    return [...this.#conflicts.values()];
  }

  #add(write: Write): void {
    const { path, match } = write;
    // An emptied item holds its place in a list, but is no reason for the list to stay.
    if (match.emptied === "moved" && this.#find(path.slice(0, -1))?.kind !== "list") return;
    let members = this.#top;
    for (const [at, step] of path.entries()) {
      const key = step === APPEND ? Symbol() : step;
      const kind = kindAt(write, at + 1);
      let cell = members.get(key);
      if (!cell || this.#replaces(write, cell)) {
        cell = { kind, write, members: kind === "value" ? undefined : new Map(), order: write.order };
        members.set(key, cell);
      } else if (kind === "value" || kind !== cell.kind || this.#isAppendedTo(cell, write, at + 1)) {
        this.#meet(cell, write, at + 1);
        return;
      }
      cell.order = Math.min(cell.order, write.order);
      members = cell.members as typeof members;
    }
  }

  #find(path: readonly Step[]): Cell | undefined {
    return path.reduce<Cell | undefined>(
      (cell, step, at) => (at === 0 ? this.#top : cell?.members)?.get(step),
      undefined,
    );
  }

  #replaces(write: Write, cell: Cell): boolean {
    const isNull = cell.kind === "value" && cell.write.value === null && cell.write.match.rule !== write.match.rule;
    return isNull && strength(write) === 1 && write.value !== null;
  }

  /** A fallback adds nothing to a list that another rule has begun. */
  #isAppendedTo(cell: Cell, write: Write, depth: number): boolean {
    return write.match.rule.fallback && write.path[depth] === APPEND && cell.write.match.rule !== write.match.rule;
  }

  #meet(cell: Cell, write: Write, depth: number): void {
    const isOwn = cell.write.match.rule === write.match.rule;
    const isSameTarget = cell.kind === "value" && depth === write.path.length && !write.match.emptyListAt;
    if (isOwn && isSameTarget && equal(cell.write.value, write.value)) {
      cell.repeats ??= [];
      cell.repeats.push(write);
    } else if (strength(write) === 0 || (isOwn && (isSameTarget || !isVoid(write)))) {
      const conflict = this.#conflicts.get(cell) ?? { writes: [cell.write], depth };
      conflict.writes.push(write);
      this.#conflicts.set(cell, conflict);
    }
  }

  /** The result, and where each write that counts went. */
  finish(): { value: ValueMap; placed: Placed[] } {
    const placed: Placed[] = [];
    const position = ([key]: [Key | symbol, Cell]): number => (typeof key === "number" ? key : Number.MAX_SAFE_INTEGER);
    const build = (cell: Cell, path: Key[]): Written => {
      if (!cell.members?.size) placed.push({ write: cell.write, path, repeats: cell.repeats ?? [] });
      if (!cell.members) return cell.write.value;
      if (cell.kind === "map") return map(cell.members, path);
      return listOf(
        [...cell.members]
          .sort((a, b) => position(a) - position(b))
          .map(([, item], index) => build(item, [...path, index])),
      );
    };
    const map = (members: Map<Key | symbol, Cell>, path: Key[]): ValueMap =>
      mapOf(
        [...members]
          .sort(([, a], [, b]) => a.order - b.order)
          .map(([key, cell]) => [key as string, build(cell, [...path, key as string])]),
      );
    return { value: bare(map(this.#top, [])) as ValueMap, placed };
  }
}
