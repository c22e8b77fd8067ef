// What editing indented YAML and editing anything in brackets share: finding each member's old text, its place among
// its new neighbours, the anchors that are in force, and a place for each comment whose member is gone.
import type { Path } from "../../diagnostics/path.js";
import { entriesOf, equal, isMap, type Key, type Written } from "../value.js";
import { jsonValue } from "../writers/json.js";
import { yamlInline, yamlText } from "../writers/yaml.js";
import type { Writing } from "../writing.js";
import type { Original } from "./original.js";
import type { Member } from "./outline.js";
import { everyIn, type Planned } from "./plan.js";

/** What stands at the place of one old member, or after them all. */
export interface Station {
  old: Member | undefined;
  nodes: Planned[];
  /** The old member is a merge key that still holds. */
  keepsMerge?: boolean;
}

export class Tree {
  readonly isYaml: boolean;
  /** The new value of each anchor that has been written so far. */
  readonly anchors = new Map<string, Written>();
  readonly #byKey = new Map<Member, Map<Key, Member>>();
  /** The members that are written, and whether their own members kept their places. */
  readonly #written = new Map<Member, boolean>();
  readonly #orphans = new Map<Member, string[]>();

  constructor(
    readonly original: Original,
    readonly root: Member,
    readonly writing: Writing,
  ) {
    this.isYaml = writing.format === "yaml";
  }

  #child(parent: Member, key: Key): Member | undefined {
    const byKey =
      this.#byKey.get(parent) ?? new Map(parent.members.filter(({ isMerge }) => !isMerge).map((one) => [one.key, one]));
    this.#byKey.set(parent, byKey);
    return byKey.get(key);
  }

  #at(path: Path | undefined): Member | undefined {
    return path?.reduce<Member | undefined>((found, key) => found && this.#child(found, key), this.root);
  }

  /** The old member whose text and comments a node takes over. */
  donor({ from, isCopy }: Planned): Member | undefined {
    return isCopy ? undefined : this.#at(from);
  }

  wrote(member: Member | undefined, keepsMembers: boolean): void {
    if (member) this.#written.set(member, keepsMembers);
  }

  /** Whether a member's value can stay as it is written. */
  isUnchanged({ value }: Planned, { style, alias, data }: Member): boolean {
    return style === "scalar" && equal(alias === undefined ? data : this.anchors.get(alias), value);
  }

  key(node: Planned, old: Member | undefined, inBrackets: boolean): string {
    const key = node.path.at(-1) as string;
    const spelt = old && typeof old.key === "string" ? this.original.text.slice(old.start, old.keyEnd) : undefined;
    const fits = !inBrackets || !this.isYaml || old?.parent?.style === "flow" || !/[,[\]{}]/.test(key);
    if (spelt !== undefined && old?.key === key && fits) return spelt;
    if (/^["']/.test(spelt ?? "") && /^[\w.-]*$/.test(key)) return `${spelt?.[0]}${key}${spelt?.[0]}`;
    if (this.isYaml) return yamlText(key, inBrackets);
    return spelt !== undefined && !spelt.startsWith('"') && /^[A-Za-z_$][\w$]*$/.test(key) ? key : JSON.stringify(key);
  }

  /** A value on one line. A copy of a scalar is spelt like its source. */
  inline(node: Planned, inBrackets: boolean): string {
    const source = this.#at(node.from);
    const spelt =
      source && !source.alias && this.isUnchanged(node, source)
        ? this.original.text.slice(source.value, source.valueEnd)
        : "";
    const hasTag = source !== undefined && this.original.text.slice(source.sign, source.value).includes("!");
    if (spelt !== "" && !hasTag && !/[\r\n]/.test(spelt) && !(inBrackets && /^[^"'].*[,[\]{}]/.test(spelt)))
      return spelt;
    return this.isYaml
      ? yamlInline(node.value, node.path, this.writing, inBrackets)
      : jsonValue(node.value, node.path, this.writing, "", "");
  }

  /** What a merge key gives now, or undefined if one of its anchors is not in force. */
  #merged(merge: Member): Map<Key, Written> | undefined {
    const merged = new Map<Key, Written>();
    const sources =
      merge.alias === undefined && /[[-]/.test(this.original.text[merge.value] ?? "") ? merge.members : [merge];
    for (const { alias } of sources) {
      const map = alias === undefined ? undefined : this.anchors.get(alias);
      if (!isMap(map)) return undefined;
      for (const [key, value] of entriesOf(map)) if (!merged.has(key)) merged.set(key, value);
    }
    return merged;
  }

  /** Members keep their old order, and one that came from further in follows the member that it came out of. */
  stations(node: Planned, old: Member | undefined): Station[] {
    const nodes = [...(node.members?.values() ?? [])];
    const stations: Station[] = [...(old?.members ?? []), undefined].map((one) => ({ old: one, nodes: [] }));
    const ranks = new Map(stations.map((station, rank) => [station.old, rank]));
    const merge = stations.find((station) => station.old?.isMerge);
    const merged = merge?.old && this.#merged(merge.old);
    if (merge) merge.keepsMerge = merged !== undefined && [...merged.keys()].every((key) => node.members?.has(key));
    let least = 0;
    for (const one of nodes) {
      const donor = this.donor(one);
      const isOwn = old !== undefined && donor?.parent === old;
      const key = one.path.at(-1) as Key;
      if (merge?.keepsMerge && !isOwn && merged?.has(key) && equal(merged.get(key), one.value)) continue;
      const rank = ranks.get(
        isOwn ? donor : (this.#cameOutOf(one, old) ?? (merged?.has(key) ? merge?.old : undefined)),
      ) as number;
      least = typeof key === "number" ? Math.max(least, rank) : rank;
      stations[least]?.nodes[isOwn && typeof key === "string" ? "unshift" : "push"](one);
    }
    return stations;
  }

  #cameOutOf(node: Planned, old: Member | undefined): Member | undefined {
    for (const { from } of old ? everyIn(node) : []) {
      let source = this.#at(from);
      while (source && source.parent !== old) source = source.parent;
      if (source) return source;
    }
    return undefined;
  }

  /** A repeated JSON key that a later one hides. It stays as long as that one does. */
  isHidden(old: Member, node: Planned): boolean {
    const last = old.parent && this.#child(old.parent, old.key);
    const kept = node.members?.get(old.key);
    return last !== undefined && last !== old && kept !== undefined && this.donor(kept) === last;
  }

  /** The comments to write at the place of an old member that is gone, or above one whose inside is written anew. */
  orphansOf(member: Member | undefined): string[] {
    return (member && this.#orphans.get(member)) ?? [];
  }

  orphansAt(old: Member | undefined): string[] {
    return old && !this.#written.has(old) ? this.orphansOf(old) : [];
  }

  /** Writes once to learn which comments get left behind, and if any do, again with those. */
  render(write: () => string): string {
    const text = write();
    const { orphans } = this.original;
    if (orphans.length === 0) return text;
    for (const { offset, text: comment } of orphans) {
      let owner = this.root;
      for (let at: Member | undefined = this.root; at; at = within(at.members, offset)) {
        if (this.#written.has(at) ? offset >= at.above : this.#written.get(at.parent as Member)) owner = at;
      }
      this.#orphans.set(owner, [...this.orphansOf(owner), comment]);
    }
    this.anchors.clear();
    this.writing.diagnostics.length = 0;
    return write();
  }
}

function within(members: readonly Member[], offset: number): Member | undefined {
  let [low, high] = [0, members.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((members[middle] as Member).end <= offset) low = middle + 1;
    else high = middle;
  }
  const found = members[low];
  return found && found.gap <= offset ? found : undefined;
}
