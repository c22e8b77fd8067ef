import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { throwIfErrors } from "../../diagnostics/error.js";
import { envKey, envValue } from "../../formats/writers/env.js";
import { Writing } from "../../formats/writing.js";
import { asText } from "../as-text.js";
import { indexNames, variableNames } from "../names.js";
import type { Schema } from "../schema.js";
import type { Slot } from "../slot.js";
import { notesOn, oneLine, statedDefault } from "./notes.js";

/** A `.env.example`. Its active lines repeat a default or ask for a required value; the rest are commented out. */
export function envExampleOf(schema: Schema, prefix: string): string {
  const writing = new Writing("env");
  const clashes: Diagnostic[] = [];
  indexNames(
    schema.slots.flatMap((slot) => variableNames(slot, prefix)),
    (text) => `the variable ${text}`,
    "env",
    clashes,
  );
  const entry = (slot: Slot): string[] => {
    const [name] = variableNames(slot, prefix);
    const { field, type } = slot;
    if (!name) return [];
    const value = statedDefault(slot);
    const line = `${envKey([name.text], writing)}=${value === undefined ? "" : envValue(asText(value), [name.text], writing)}`;
    const readsBack =
      (field.merge ?? "replace") === "replace" &&
      field.type !== "any" &&
      field.type !== "path" &&
      !type.readsFiles &&
      !field.deprecated;
    const isActive = value === undefined ? field.required && slot.default === undefined : readsBack;
    const about = oneLine(`${field.help ?? ""} (${[field.type, ...notesOn(slot)].join("; ")})`);
    return [`# ${about}\n${isActive ? line : line.replace(/^/gm, "# ")}\n`];
  };
  const blocks = [...schema.index.values()].flatMap(({ slug, slots }) => {
    const entries = [...slots.values()].flatMap(entry);
    return entries.length > 0 ? [`## ${oneLine(schema.sections[slug]?.name ?? slug)}\n`, ...entries] : [];
  });
  throwIfErrors([...clashes, ...writing.diagnostics]);
  return blocks.join("\n");
}
