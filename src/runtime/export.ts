// Resolved values for a child process, in the forms that fromEnv and fromArgv read back equal.
import { type Diagnostic, error } from "../diagnostics/diagnostic.js";
import { fail, throwIfErrors } from "../diagnostics/error.js";
import { equal } from "../formats/value.js";
import { asText } from "../schema/as-text.js";
import { flagNames, indexNames, type Name, variableNames } from "../schema/names.js";
import type { Sections } from "../schema/schema.js";
import type { Slot } from "../schema/slot.js";
import { isUnset } from "../schema/types.js";
import { Config, MASK } from "./config.js";
import type { Setting } from "./setting.js";

/** What the text must say for a reader that starts from the schema's default. Undefined if it needs to say nothing. */
function textFor(
  { slot, plain, counted }: Setting,
  hasName: boolean,
  refuse: (why: string) => undefined,
): string | undefined {
  if (plain === undefined) return undefined;
  const isDefault = equal(plain, slot.default) && counted.length === 1;
  const { merge = "replace" } = slot.field;
  let value = plain;
  if (merge !== "replace" && slot.default !== undefined) {
    if (isDefault) return undefined;
    if (counted[0]?.written !== slot.default) return refuse("it replaced a default that would be merged in again");
    if (Array.isArray(plain)) value = plain.slice((slot.default as unknown[]).length);
  }
  const text = asText(value);
  const why = !hasName
    ? "the schema gives it no such name"
    : slot.type.shape === "any" && typeof value !== "string"
      ? "a field of the type any would read it back as text"
      : text.includes("\0") || isUnset(text, slot.field, { textual: true })
        ? "its text cannot be passed"
        : undefined;
  return why === undefined ? text : isDefault ? undefined : refuse(why);
}

function exported(
  config: Config,
  kind: "variable" | "flag",
  namesOf: (slot: Slot) => Name[],
  reveal: boolean,
): [name: string, text: string][] {
  if (!(config instanceof Config))
    fail("usage", "this is not a result of resolve", {
      hint: "give the whole result, or the current of a live config, not its values",
    });
  const diagnostics: Diagnostic[] = [];
  const settings = [...config.settings.values()];
  indexNames(
    settings.flatMap(({ slot }) => namesOf(slot)),
    (text) => `the ${kind} ${text}`,
    kind === "flag" ? kind : "env",
    diagnostics,
  );
  const pairs = settings.flatMap((setting): [string, string][] => {
    const [name] = namesOf(setting.slot);
    const text = textFor(setting, name !== undefined, (why) => {
      diagnostics.push(
        error("unsupported-value", `${setting.slot.key} cannot be a ${kind}: ${why}`, {
          hint: "pass it in a file, or export from a schema without it",
        }),
      );
    });
    return name && text !== undefined ? [[name.text, setting.isSecret && !reveal ? MASK : text]] : [];
  });
  throwIfErrors(diagnostics);
  return pairs;
}

export function variablesOf(config: Config, prefix: string, reveal: boolean): Record<string, string> {
  return Object.fromEntries(exported(config, "variable", (slot) => variableNames(slot, prefix), reveal));
}

/** The values as variables for a child process, secrets included. `fromEnv` with the same prefix reads them back equal. */
export function toEnv<S extends Sections>(config: Config<S>, prefix = ""): Record<string, string> {
  return variablesOf(config as unknown as Config, prefix, true);
}

/** The values as flags, which `fromArgv` reads back equal. They include secrets, and other users can see a process's arguments. */
export function toArgv<S extends Sections>(config: Config<S>): string[] {
  return exported(config as unknown as Config, "flag", flagNames, true).map(([name, text]) => `--${name}=${text}`);
}
