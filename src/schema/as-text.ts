// Fields for a destination that has only text, in the form that their types read back.

import { type Format, formats } from "../formats/table.js";
import { entriesOf, equal, isContainer, isMap, mapOf, textOf, type ValueMap, type Written } from "../formats/value.js";
import { jsonValue } from "../formats/writers/json.js";
import { Writing } from "../formats/writing.js";
import { toEntries, toItems } from "./lists.js";
import { attempt } from "./mismatch.js";
import type { Schema } from "./schema.js";
import type { Slot } from "./slot.js";

/** A list or map as `a,b` or `k=v,k=v` where that reads back the same, and else as JSON. */
export function asText(plain: Written): string {
  if (!isContainer(plain)) return textOf(plain) ?? "";
  const entries = entriesOf(plain).map(([key, member]) => [key, textOf(member)] as const);
  const short = entries.map(([key, text]) => (typeof key === "string" ? `${key}=${text}` : text)).join(",");
  const again = attempt(() => (isMap(plain) ? toEntries(short, true) : [...toItems(short, true).entries()]));
  return short !== "" && equal(again, entries) ? short : jsonValue(plain, [], new Writing("json5"), "", "");
}

/** A field's value as `format` must be given it. */
export function fitField(plain: Written, slot: Slot | undefined, format: Format): Written {
  const isSplitAgain = formats[format].textual && (slot?.type.shape === "list" || slot?.type.shape === "map");
  return isSplitAgain && isContainer(plain) ? asText(plain) : plain;
}

/** The same for a whole section/field map. */
export function fitFields(values: ValueMap, schema: Schema | undefined, format: Format): ValueMap {
  if (!schema || !formats[format].textual) return values;
  return mapOf(
    entriesOf(values).flatMap(([slug, fields]) => {
      const fitted = entriesOf(fields as ValueMap).map(
        ([name, plain]) => [name, fitField(plain, schema.index.get(slug)?.slots.get(name), format)] as const,
      );
      return fitted.length > 0 ? [[slug, mapOf(fitted)] as const] : [];
    }),
  );
}
