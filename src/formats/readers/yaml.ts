import type { Alias, Pair, ParsedNode, Scalar } from "yaml";
import libraries from "../../libraries.cjs";
import type { Reading } from "../reading.js";
import { bare, entriesOf, isMap, narrow, spelt, textOf, type Value, type ValueMap, type Written } from "../value.js";
import { isEmpty, parseYaml } from "./yaml-syntax.js";

type ParsedPair = Pair<ParsedNode | null, ParsedNode | null>;

interface Anchored {
  value: Written;
  nodes: number;
  height: number;
}

/** A long text weighs as much as many nodes, since it too is written out once for each alias. */
const CHARACTERS_PER_NODE = 256;

export function scalarValue({ value, source }: Scalar.Parsed): Written {
  if (typeof value === "string" || value === null) return value as string | null;
  if (typeof value === "bigint") return spelt(narrow(value), source);
  // YAML 1.1 has dates and binary data, which stay text.
  return typeof value === "number" || typeof value === "boolean" ? spelt(value, source) : source;
}

/** Turns the syntax tree into data in one pass. An alias shares its anchor's data, and counts against the limits. */
class Walk {
  readonly #yaml = libraries.yaml();
  /** An anchor is undefined while its own value is being read. */
  readonly #anchors = new Map<string, Anchored | undefined>();
  #nodes = 0;
  #addedByAliases = 0;
  #deepest = 0;

  constructor(readonly reading: Reading) {}

  value(node: ParsedNode | null, level: number): Written {
    if (!node) return null;
    if (this.#yaml.isAlias(node)) return this.#alias(node, level);
    if (!node.anchor) return this.#content(node, level);
    const [nodes, deepest] = [this.#nodes, this.#deepest];
    this.#deepest = level;
    this.#anchors.set(node.anchor, undefined);
    const value = this.#content(node, level);
    // An anchor of the same name inside the value comes later, and so wins.
    const anchored = { value, nodes: this.#nodes - nodes, height: this.#deepest - level };
    this.#anchors.set(node.anchor, this.#anchors.get(node.anchor) ?? anchored);
    this.#deepest = Math.max(deepest, this.#deepest);
    return value;
  }

  #reach(level: number, offset: number): void {
    this.reading.checkDepth(level, offset);
    this.#deepest = Math.max(this.#deepest, level);
  }

  #alias({ source, range: [offset] }: Alias.Parsed, level: number): Written {
    const anchored = this.#anchors.get(source);
    if (!anchored) {
      const why = this.#anchors.has(source) ? "stands inside its own anchor" : "has no anchor above it";
      this.reading.fail("syntax", `this alias ${why}`, offset, { hint: "text that starts with * needs quotes" });
    }
    this.#nodes += anchored.nodes;
    this.#addedByAliases += anchored.nodes;
    const { aliasNodes } = this.reading.limits;
    if (this.#addedByAliases > aliasNodes) {
      this.reading.fail("limit-exceeded", `aliases add more than ${aliasNodes} nodes`, offset, {
        hint: "if that is meant, raise limits.aliasNodes (--max-alias-nodes)",
      });
    }
    this.#reach(level + anchored.height, offset);
    return anchored.value;
  }

  #content(node: Exclude<ParsedNode, Alias.Parsed>, level: number): Written {
    this.#nodes++;
    if (this.#yaml.isScalar(node)) {
      this.#nodes += Math.floor(node.source.length / CHARACTERS_PER_NODE);
      return scalarValue(node);
    }
    this.#reach(level + 1, node.range[0]);
    if (this.#yaml.isMap(node)) return this.#map(node.items, level + 1, node.range[0]);
    const list: Value[] = [];
    for (const item of node.items as (ParsedNode | ParsedPair)[]) {
      const isPair = this.#yaml.isPair(item);
      const offset = (isPair ? item.key : item)?.range?.[0] ?? node.range[0];
      const value = isPair ? this.#map([item], level + 2, offset) : this.value(item, level + 1);
      this.reading.put(list, list.length, value, offset);
    }
    return list;
  }

  #key(node: ParsedNode | null, level: number, offset: number): string {
    const value = this.value(node, level);
    const text = this.#yaml.isScalar(node) ? node.source : value === null ? "" : textOf(value);
    return (
      text ??
      this.reading.fail("syntax", "a map or a list cannot be a key", offset, {
        hint: "put it in quotes; a template's {{ ... }} needs them too",
      })
    );
  }

  #map(pairs: ParsedPair[], level: number, start: number): ValueMap {
    const map: ValueMap = {};
    let merged: Set<string> | undefined;
    for (const pair of pairs) {
      const offset = pair.key?.range?.[0] ?? start;
      const key = this.#key(pair.key, level, offset);
      if (key === "<<" && this.#yaml.isScalar(pair.key) && pair.key.type === "PLAIN") {
        if (merged) {
          this.reading.error("duplicate-key", "a map can have only one merge key", offset, {
            hint: "list the maps under one: <<: [*first, *second]",
          });
        }
        merged = this.#merge(map, this.value(pair.value, level - 1), offset);
        continue;
      }
      if (Object.hasOwn(map, key) && !merged?.delete(key)) this.reading.repeated(map, key, offset, "error");
      this.reading.put(map, key, this.value(pair.value, level), offset, pair.value?.range?.[0]);
    }
    return map;
  }

  /** Adds the keys that the map lacks, and returns them, since a later key of the map's own replaces one. */
  #merge(map: ValueMap, sources: Written, offset: number): Set<string> {
    const added = new Set<string>();
    for (const source of Array.isArray(sources) ? sources : [sources]) {
      if (!isMap(source)) {
        this.reading.fail("syntax", "a merge key needs a map or a list of maps", offset, {
          hint: 'for a key of that name, write "<<" in quotes',
        });
      }
      for (const [key, value] of entriesOf(source)) {
        if (Object.hasOwn(map, key)) continue;
        const spot = this.reading.positions.of(source, key);
        this.reading.put(map, key, value, spot?.key ?? offset, spot?.value);
        added.add(key);
      }
    }
    return added;
  }
}

export function readYaml(reading: Reading): Value {
  const tree = parseYaml(reading);
  return isEmpty(tree) ? {} : bare(new Walk(reading).value(tree.contents, 0));
}
