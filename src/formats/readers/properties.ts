import { isUtf8 } from "node:buffer";
import { Comment, Pair, parseLines } from "dot-properties";
import type { Reading } from "../reading.js";
import type { ValueMap } from "../value.js";
import { isPasted } from "./env.js";

export const utf8OrLatin1 = (bytes: Uint8Array): string => (isUtf8(bytes) ? "utf-8" : "latin1");

/** The library keeps a `\u` that lacks its digits, where Java refuses the file. */
function checkEscapes(reading: Reading, line: string, offset: number): void {
  if (!line.includes("\\u")) return;
  const escapes = /\\(?:(u(?![\da-fA-F]{4}))|[\s\S])/g;
  for (const { 1: broken, index } of line.matchAll(escapes)) {
    if (broken)
      reading.error("syntax", "\\u needs four hex digits", offset + index, { hint: "write \\\\ for a backslash" });
  }
}

export function readProperties(reading: Reading): ValueMap {
  // The library continues a line only at LF. A line's leading space means nothing, so this keeps every offset.
  const text = reading.source.text.replaceAll("\r\n", "\n ").replaceAll("\r", "\n");
  const map: ValueMap = {};
  for (const node of parseLines(text, true)) {
    if (node instanceof Comment) reading.comment(node.range?.[0] ?? 0, node.comment.slice(1));
    if (!(node instanceof Pair)) continue;
    const [key, keyEnd, value, last] = node.range as [number, number, number, number];
    const end = Math.min(last, text.length);
    const line = text.slice(key, end);
    // A backslash alone continues nothing into nothing.
    if (/^\\\s*$/.test(line) && node.key === "") continue;
    checkEscapes(reading, line, key);
    if (Object.hasOwn(map, node.key)) reading.duplicate(map, node.key, key, "warning");
    reading.put(map, node.key, node.value, key, keyEnd >= end || isPasted(line) ? key : value);
    reading.statements?.push({
      path: [node.key],
      isHeader: false,
      key,
      keyEnd: Math.min(keyEnd, end),
      value: Math.min(value, end),
      end,
    });
  }
  return map;
}
