// Values to try a rule with.
import type { Value, Written } from "../../formats/value.js";
import type { MapRule } from "../../grammar/tree.js";
import { attempt, Mismatch } from "../../schema/mismatch.js";
import type { Slot } from "../../schema/slot.js";
import type { Flat } from "../compile.js";
import { produce } from "../produce.js";
import type { Step } from "../target.js";

const USUAL: Value[] = [
  1,
  2,
  "a",
  "b",
  true,
  false,
  1e12,
  "5s",
  "1MB",
  "2024-01-01",
  "https://a",
  "https://b",
  "10.0.0.1",
  "10.0.0.2",
  { a: "a" },
  { a: "b" },
  "a=1",
  '{"a": 1}',
  "<a/>",
  ["a"],
];

export function samplesFor({ rule }: Flat, slot: Slot | undefined): Value[] {
  const keys = ((rule as MapRule).transforms ?? []).flatMap(({ args = [] }) => args.flatMap(({ key }) => key ?? []));
  return [...keys, ...(slot?.secret ? [] : (slot?.field.choices ?? [])), ...USUAL];
}

/** The steps of a rule's target inside its field, by kind. */
export function stepsInside({ target }: Flat): Step[] {
  return target.slice(2).flatMap(({ kind }): Step[] => (kind === "steps" ? [] : [kind === "key" ? "key" : 0]));
}

/** What a rule would write for a value. */
export function resultFor(
  rule: Flat,
  value: Value,
  slot: Slot | undefined,
  textual = false,
): Written | undefined | Mismatch {
  return attempt(() => produce(rule, value, Array(rule.captureCount).fill("1"), { textual }, slot, stepsInside(rule)));
}

/** The samples that a rule takes. */
export function* acceptedBy(rule: Flat, slot: Slot | undefined): Generator<Value> {
  for (const value of samplesFor(rule, slot)) if (!(resultFor(rule, value, slot) instanceof Mismatch)) yield value;
}
