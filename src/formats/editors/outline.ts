// Where each member of a YAML or JSON document stands, and which comments and blank lines go with it.
import type { Pair, ParsedNode } from "yaml";
import libraries from "../../libraries.cjs";
import type { Document } from "../document.js";
import { parseDocument } from "../read.js";
import { parseYaml } from "../readers/yaml-syntax.js";
import { Reading } from "../reading.js";
import { get, isContainer, type Key, type Written } from "../value.js";
import type { Original } from "./original.js";

/** All numbers are offsets, in the order in which they are listed. */
export interface Member {
  key: Key;
  /** Blank lines and loose comments, which stay if the member goes. */
  gap: number;
  /** The comments that go with it. */
  above: number;
  /** Its key or dash, or in brackets an item's value. */
  start: number;
  keyEnd: number;
  /** After the colon or dash. */
  sign: number;
  value: number;
  valueEnd: number;
  /** In brackets, the comma after it. */
  comma?: number;
  /** After the comment beside it, and in a block after those indented below it. */
  end: number;
  /** A block is laid out by indentation, and a flow stands in brackets. */
  style: "scalar" | "block" | "flow";
  members: Member[];
  parent?: Member;
  data: Written | undefined;
  anchor?: string;
  alias?: string;
  isMerge?: boolean;
}

function member(key: Key, start: number, parent: Member | undefined): Member {
  const data = isContainer(parent?.data) ? get(parent.data, key) : undefined;
  const offsets = {
    gap: start,
    above: start,
    start,
    keyEnd: start,
    sign: start,
    value: start,
    valueEnd: start,
    end: start,
  };
  return { key, ...offsets, style: "scalar", members: [], parent, data };
}

/** Finds the comma and the comment that follow a member in brackets. */
function endInBrackets(inner: Member, original: Original): number {
  const next = original.skipBlank(inner.valueEnd);
  if (original.text[next] === ",") inner.comma = next;
  inner.end = inner.comma === undefined ? inner.valueEnd : next + 1;
  const [lineEnd, following] = [original.lineEnd(inner.end), original.skipBlank(inner.end)];
  // A comment that another member follows on the same line is that member's.
  const endsLine = following >= lineEnd || /[\]}]/.test(original.text[following] ?? "");
  const last = endsLine ? original.commentsIn(inner.end, Math.min(lineEnd, following)).at(-1) : undefined;
  if (last) inner.end = last.offset + last.text.length;
  return inner.end;
}

const JSON_SCALAR = /"[^"\\]*(?:\\[\s\S][^"\\]*)*"|'[^'\\]*(?:\\[\s\S][^'\\]*)*'|[^\s,:\]}/]+/y;

function jsonValue(outer: Member, original: Original): void {
  const { text } = original;
  const scalarEnd = (start: number): number => {
    JSON_SCALAR.lastIndex = start;
    return start + (JSON_SCALAR.exec(text)?.[0].length ?? 0);
  };
  const open = text[outer.value];
  outer.valueEnd = scalarEnd(outer.value);
  if (open !== "{" && open !== "[") return;
  outer.style = "flow";
  let gap = outer.value + 1;
  for (let start = original.skipBlank(gap); !/[\]}]/.test(text[start] as string); start = original.skipBlank(gap)) {
    const spelt = open === "{" ? text.slice(start, scalarEnd(start)) : undefined;
    const key =
      spelt === undefined
        ? outer.members.length
        : (Object.keys(parseDocument(`{${spelt}:0}`, { format: "json5" }).value as object)[0] as string);
    const inner = { ...member(key, start, outer), gap, above: gap, keyEnd: start + (spelt?.length ?? 0) };
    inner.sign = spelt === undefined ? start : original.skipBlank(inner.keyEnd) + 1;
    inner.value = original.skipBlank(inner.sign);
    jsonValue(inner, original);
    gap = endInBrackets(inner, original);
    outer.members.push(inner);
  }
  outer.valueEnd = original.skipBlank(gap) + 1;
}

export function outlineJson({ value }: Document, original: Original): Member {
  const root = { ...member("", original.skipBlank(0), undefined), data: value };
  jsonValue(root, original);
  root.end = root.valueEnd;
  return root;
}

const PROPERTIES = /(?:[ \t]+[&!][^\s,\]}]*)*/y;

class YamlOutliner {
  readonly #yaml = libraries.yaml();

  constructor(readonly original: Original) {}

  value(outer: Member, node: ParsedNode | null): void {
    const { original } = this;
    outer.anchor = node?.anchor;
    outer.alias = this.#yaml.isAlias(node) ? node.source : undefined;
    if (!node || node.range[0] === node.range[1]) {
      PROPERTIES.lastIndex = outer.sign;
      outer.value = outer.sign + (PROPERTIES.exec(original.text)?.[0].length ?? 0);
      outer.valueEnd = outer.value;
      return;
    }
    [outer.value, outer.valueEnd] = node.range;
    if (!this.#yaml.isCollection(node)) return;
    // In [a: 1], the map has no brackets of its own, and is kept or written anew as a whole.
    if (node.flow && !/[[{]/.test(original.text[outer.value] as string)) return;
    outer.style = node.flow ? "flow" : "block";
    const lineStart = original.lineStart(outer.value);
    const sharesLine = outer.parent !== undefined && lineStart < outer.sign;
    let gap = node.flow
      ? outer.value + 1
      : sharesLine
        ? original.skipBlank(outer.sign)
        : this.#firstGap(outer, lineStart);
    for (const item of node.items as (ParsedNode | Pair<ParsedNode | null, ParsedNode | null>)[]) {
      const inner = this.#member(outer, item, gap);
      gap = node.flow ? endInBrackets(inner, original) : this.#endInBlock(inner);
      outer.members.push(inner);
    }
    if (!node.flow) outer.valueEnd = gap;
  }

  /** After the last line before a block that is neither blank nor a comment. */
  #firstGap(outer: Member, lineStart: number): number {
    const { original } = this;
    let gap = outer.parent ? original.lineEnd(outer.sign) : outer.start;
    for (let next = original.skipBlank(gap); next < lineStart; next = original.skipBlank(gap))
      gap = original.lineEnd(next);
    return gap;
  }

  #member(outer: Member, item: ParsedNode | Pair<ParsedNode | null, ParsedNode | null>, gap: number): Member {
    const { original } = this;
    const start = original.skipBlank(gap);
    const pair = this.#yaml.isPair(item) ? item : undefined;
    const key = pair ? (this.#yaml.isScalar(pair.key) ? pair.key.source : "") : outer.members.length;
    const inner = { ...member(key, start, outer), gap };
    inner.above = outer.style === "flow" ? gap : original.aboveStart(Math.max(gap, original.lineStart(start)), gap);
    if (pair) {
      inner.keyEnd = pair.key?.range[1] ?? start;
      const next = original.skipBlank(inner.keyEnd);
      inner.sign = original.text[next] === ":" ? next + 1 : inner.keyEnd;
      inner.isMerge = key === "<<" && original.text[inner.keyEnd - 1] === "<";
    } else if (outer.style === "block") inner.sign = start + 1;
    this.value(inner, pair ? pair.value : (item as ParsedNode));
    return inner;
  }

  #endInBlock(inner: Member): number {
    const { original } = this;
    const column = inner.start - original.lineStart(inner.start);
    inner.end =
      original.lineStart(inner.valueEnd) === inner.valueEnd ? inner.valueEnd : original.lineEnd(inner.valueEnd);
    for (let line = inner.end; line < original.text.length; line = original.lineEnd(line)) {
      const { length } = original.indentAt(line);
      if (/[\r\n]/.test(original.text[line + length] as string)) continue;
      if (length <= column || !original.isCommentLine(line)) break;
      inner.end = original.lineEnd(line);
    }
    return inner.end;
  }
}

export function outlineYaml(document: Document, original: Original): Member {
  const tree = parseYaml(new Reading(document.source, document.limits, document.index));
  const root = {
    ...member("", tree.directives.docStart ? original.lineStart(tree.range[0]) : 0, undefined),
    data: document.value,
  };
  new YamlOutliner(original).value(root, tree.contents);
  if (root.value === root.valueEnd)
    root.value = root.valueEnd = tree.directives.docStart ? original.lineEnd(root.start) : original.text.length;
  root.end = root.valueEnd;
  return root;
}
