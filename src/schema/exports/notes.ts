import { bare, type Value } from "../../formats/value.js";
import { asText } from "../as-text.js";
import type { Slot } from "../slot.js";

/** The default for a document that others read: none for a secret, and a path as it was written, not this machine's. */
export function statedDefault({ secret, field, type, default: plain }: Slot): Value | undefined {
  if (secret || plain === undefined) return undefined;
  const isPath = field.type === "path" || type.readsFiles;
  return isPath ? ((type.shape === "list" ? [field.default].flat() : field.default) as Value) : bare(plain);
}

/** What a reader must know of a field beside its name, type and default. */
export function notesOn({ field, secret, bounds }: Slot): string[] {
  const bound = (words: string, name: keyof Slot["bounds"]): string | false =>
    bounds[name] !== undefined && `${words} ${asText(bounds[name])}`;
  return [
    field.choices && !secret && `one of ${field.choices.join(", ")}`,
    bound("at least", "min"),
    bound("more than", "exclusiveMin"),
    bound("at most", "max"),
    bound("less than", "exclusiveMax"),
    field.required && field.default === undefined && "required",
    secret && field.type !== "secret" && "secret",
    field.deprecated && (field.deprecated === true ? "deprecated" : `deprecated: ${field.deprecated}`),
  ].filter((note) => typeof note === "string");
}

export function oneLine(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, " ").trim();
}
