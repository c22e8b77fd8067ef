import { fail } from "../diagnostics/error.js";
import { suggest } from "../diagnostics/suggest.js";
import { readEnv } from "./readers/env.js";
import { readIni } from "./readers/ini.js";
import type { dialects } from "./readers/ini-dialects.js";
import { readJson, readJson5 } from "./readers/json.js";
import { parseIfExact } from "./readers/json-exact.js";
import { readProperties, utf8OrLatin1 } from "./readers/properties.js";
import { readToml } from "./readers/toml.js";
import { declaredEncoding, readXml } from "./readers/xml.js";
import { readYaml } from "./readers/yaml.js";
import type { Reading } from "./reading.js";
import type { Value } from "./value.js";
import { writeEnv } from "./writers/env.js";
import { writeIni } from "./writers/ini.js";
import { writeJson } from "./writers/json.js";
import { writeProperties } from "./writers/properties.js";
import { writeToml } from "./writers/toml.js";
import { writeYaml } from "./writers/yaml.js";
import type { Writing } from "./writing.js";

/** The formats that confmap reads. */
export type Format =
  "yaml" | "json" | "json5" | "toml" | "ini" | "ini-git" | "ini-systemd" | "ini-python" | "env" | "properties" | "xml";

export interface FormatRow {
  /** Matches the paths that always have this format. They are in lower case, and start with a slash. */
  names: RegExp;
  read(reading: Reading): Value;
  /** A faster way to the same data, where there is one. `read` then runs only when a position is asked for. */
  shortcut?(text: string, maxDepth: number): Value | undefined;
  /** The encoding of bytes that have no byte-order mark, if it may be other than UTF-8. */
  encoding?(bytes: Uint8Array): string | undefined;
  write?(value: Value, writing: Writing): string;
  /** Every value is text, so a list field splits it at commas. */
  textual?: true;
  /** A key with dots is always the path that it spells. */
  dotted?: true;
}

const ini = (dialect: keyof typeof dialects, names: RegExp): FormatRow => ({
  names,
  read: (reading) => readIni(reading, dialect),
  write: writeIni,
  textual: true,
});

/** The first row whose `names` match decides, so `.env.yaml` is YAML and `tox.ini` is Python's. */
export const formats: Record<Format, FormatRow> = {
  yaml: { names: /\.ya?ml$/, read: readYaml, write: writeYaml },
  json: { names: /\.jsonc?$/, read: readJson, shortcut: parseIfExact, write: writeJson },
  json5: { names: /\.json5$/, read: readJson5, shortcut: parseIfExact, write: writeJson },
  toml: { names: /\.toml$|\/pipfile$/, read: readToml, write: writeToml },
  xml: {
    names: /\.(?:xml|csproj|props|xsd)$|\/(?:web|app|nuget|packages)\.config$/,
    read: readXml,
    encoding: declaredEncoding,
    textual: true,
  },
  properties: {
    names: /\.properties$/,
    read: readProperties,
    encoding: utf8OrLatin1,
    write: writeProperties,
    textual: true,
    dotted: true,
  },
  "ini-git": ini("ini-git", /[./]gitconfig(?:\.local)?$|\.gitmodules$|\/\.?git\/config$/),
  "ini-systemd": ini(
    "ini-systemd",
    /\.(?:service|socket|timer|mount|automount|target|slice|swap|network|netdev|nspawn)(?:\.d\/[^/]*\.conf)?$|\/smb\.conf$/,
  ),
  "ini-python": ini(
    "ini-python",
    /\.cfg$|\/(?:\.?(?:tox|pytest|mypy|alembic)\.ini|\.flake8|\.?pylintrc|\.coveragerc|\.pypirc|pip\.(?:conf|ini))$/,
  ),
  ini: ini("ini", /\.(?:ini|cnf|editorconfig|npmrc)$/),
  env: { names: /\.env$|\/\.env[._-][^/]*$/, read: readEnv, write: writeEnv, textual: true },
};

export const formatNames = Object.keys(formats) as Format[];
export const writableFormats = formatNames.filter((name) => formats[name].write);

export function formatNamed(name: string, among: readonly Format[] = formatNames): Format {
  const lower = String(name).toLowerCase();
  const found = among.find((format) => format === lower || (format === "yaml" && lower === "yml"));
  return found ?? fail("usage", `"${name}" is not a format that fits here`, { hint: suggest(name, among, "formats") });
}
