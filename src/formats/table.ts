import { fail } from "../diagnostics/error.js";
import { suggest } from "../diagnostics/suggest.js";
import { readJson, readJson5 } from "./readers/json.js";
import { parseIfExact } from "./readers/json-exact.js";
import { readYaml } from "./readers/yaml.js";
import type { Reading } from "./reading.js";
import type { Value } from "./value.js";
import { writeJson } from "./writers/json.js";
import { writeYaml } from "./writers/yaml.js";
import type { Writing } from "./writing.js";

/** The formats that confmap reads. */
export type Format = "yaml" | "json" | "json5";

export interface FormatRow {
  /** Matches the file names that always have this format, in lower case. */
  names: RegExp;
  read(reading: Reading): Value;
  /** A faster way to the same data, where there is one. `read` then runs only when a position is asked for. */
  shortcut?(text: string, maxDepth: number): Value | undefined;
  write?(value: Value, writing: Writing): string;
  /** Every value is text, so a list field splits it at commas. */
  textual?: true;
  /** A key with dots is always the path that it spells. */
  dotted?: true;
}

export const formats: Record<Format, FormatRow> = {
  yaml: { names: /\.ya?ml$/, read: readYaml, write: writeYaml },
  json: { names: /\.jsonc?$/, read: readJson, shortcut: parseIfExact, write: writeJson },
  json5: { names: /\.json5$/, read: readJson5, shortcut: parseIfExact, write: writeJson },
};

export const formatNames = Object.keys(formats) as Format[];
export const writableFormats = formatNames.filter((name) => formats[name].write);

export function formatNamed(name: string, among: readonly Format[] = formatNames): Format {
  const lower = String(name).toLowerCase();
  const found = among.find((format) => format === lower || (format === "yaml" && lower === "yml"));
  return found ?? fail("usage", `"${name}" is not a format that fits here`, { hint: suggest(name, among, "formats") });
}
