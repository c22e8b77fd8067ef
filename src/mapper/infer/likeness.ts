// How alike two names are, from 0 to 1.
import type { Path } from "../../diagnostics/path.js";
import { editDistance } from "../../diagnostics/suggest.js";
import { TEXT } from "../../formats/value.js";
import { words } from "../target.js";

/** Words that config files use for one thing. The first stands for the rest. */
const SYNONYMS = [
  "host hostname address addr",
  "password pass passwd pwd pw",
  "user username login",
  "db database",
  "url uri endpoint",
  "dir directory folder",
  "log logging logger",
  "max maximum limit",
  "min minimum",
  "tls ssl",
  "enabled enable active",
].map((line) => line.split(" "));
const USUAL_WORD = new Map(SYNONYMS.flatMap((group) => group.map((word) => [word, group[0] as string])));

export function wordsOf(text: string): string[] {
  return words(text.replace(/[^\p{L}\p{N}]+/gu, " "))
    .map((word) => word.replace(/(?<=..[^su])s$/, ""))
    .map((word) => USUAL_WORD.get(word) ?? word);
}

export interface Name {
  /** The words of the last key, and of the whole path. */
  last: string[];
  all: string[];
}

export function nameFrom(path: Path, context: readonly string[] = []): Name {
  const keys = path.filter((step) => typeof step === "string" && step !== TEXT) as string[];
  return { last: wordsOf(keys.at(-1) ?? ""), all: [...new Set([...keys, ...context].flatMap(wordsOf))] };
}

function wordLikeness(a: string, b: string): number {
  if (a === b) return 1;
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  if (short.length < 3 || /\d/.test(long)) return 0;
  const isSlip = short.length > 4 && long.length - short.length < 2 && long.length < 30 && editDistance(a, b) < 2;
  return long.startsWith(short) || long.endsWith(short) || isSlip ? 0.7 : 0;
}

export function overlap(a: readonly string[], b: readonly string[]): number {
  if (a.length === 0 || b.length === 0) return 0;
  if (a.join("") === b.join("")) return 1;
  const found = (some: readonly string[], others: readonly string[]): number =>
    some.reduce((sum, word) => sum + Math.max(...others.map((other) => wordLikeness(word, other))), 0);
  return (found(a, b) + found(b, a)) / (a.length + b.length);
}

/** The last keys count most, unless the whole paths agree better, as `DB_HOST` and `db.host` do. */
export function likeness(a: Name, b: Name): number {
  const whole = overlap(a.all, b.all);
  return Math.max(0.6 * overlap(a.last, b.last) + 0.4 * whole, 0.9 * whole ** 2);
}
