// The value that a match writes: through the rule's transforms, then converted for its field.
import { copy, type Written } from "../formats/value.js";
import { mismatch } from "../schema/mismatch.js";
import type { Slot } from "../schema/slot.js";
import { type Context, isUnset, toPlain } from "../schema/types.js";
import type { Flat } from "./compile.js";
import type { Captures } from "./place.js";
import type { Step } from "./target.js";

/** Transforms that give empty text a meaning. */
const FILLS_BLANK = /^(?:const|capture|lookup)$/;

/** `inside` is the rest of the target, past the field. Undefined means that nothing is written. Throws a Mismatch. */
export function produce(
  { pipeline, rule }: Flat,
  taken: Written,
  captures: Captures,
  context: Context,
  slot: Slot | undefined,
  inside: readonly Step[],
): Written | undefined {
  if (taken === "" && slot && inside.length === 0 && isUnset(taken, slot.field, context)) {
    if (!(rule.kind === "map" && rule.transforms?.some(({ name }) => FILLS_BLANK.test(name)))) return undefined;
  }
  const value = pipeline ? pipeline(taken, context.textual, captures) : taken;
  if (!slot) return typeof value === "object" ? copy(value) : value;
  const { field, type } = slot;
  if (inside.length === 0) {
    if (value === null || type.late) return copy(value);
    if (value === "" && isUnset(value, field, context)) return undefined;
    return type.shape === "one" ? type.item(value, field, context) : toPlain(value, field, context);
  }
  checkInside(slot, inside);
  return value === null || type.late ? copy(value) : type.item(value, field, context);
}

/** Throws a Mismatch unless a field's value has a place at these steps. */
export function checkInside({ field, type: { shape } }: Slot, inside: readonly Step[]): void {
  if (shape === "any" || (inside.length === 1 && shape === (typeof inside[0] === "string" ? "map" : "list"))) return;
  mismatch(`of the type ${field.type}, which has no such keys or items inside`);
}
