import { type Diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { collect, fail } from "../../diagnostics/error.js";
import { suggest } from "../../diagnostics/suggest.js";
import { checkOptions } from "../../diagnostics/usage.js";
import { Document } from "../../formats/document.js";
import { convertDocument } from "../../formats/editors/convert.js";
import { type Edited, editDocument, firstDifference } from "../../formats/editors/edit.js";
import { encode } from "../../formats/encode.js";
import { type Format, formatNamed, formats, writableFormats } from "../../formats/table.js";
import { entriesOf, isMap, itemsOf, type Written } from "../../formats/value.js";
import type { KeyPart, TargetStep } from "../../grammar/tree.js";
import type { Flat } from "../compile.js";
import { aboutRule } from "../findings.js";
import { Input, nameOf } from "../input.js";
import { keyMatcher } from "../key-pattern.js";
import { Mapper } from "../mapper.js";
import { isVoid } from "../output.js";
import type { Run } from "../run.js";
import { placementsOf } from "./placements.js";

/** How to migrate a document. */
export interface MigrateOptions {
  /** The format of the result. By default the document's own, in which its text is edited. */
  output?: Format;
  /** What becomes of keys that no rule takes. By default they stay. */
  unmapped?: "keep" | "drop" | "error";
}

/** A config file's new content, which has been read back and holds what the rules give. */
export interface Migration {
  text: string;
  /** The text as it is to be stored: in the old encoding, or after a change of format in UTF-8. */
  bytes: Uint8Array;
  changed: boolean;
  /** The rules would change this result again, so they must run on a file only once. */
  repeats: boolean;
  /** The warnings. */
  diagnostics: Diagnostic[];
}

const UNMAPPED = ["keep", "drop", "error"];

/** Whether data has something at a place that a target can name. */
function holds(value: Written, [step, ...rest]: readonly TargetStep[]): boolean {
  if (!step || step.kind === "steps") return true;
  if (step.kind !== "key") return (Array.isArray(value) ? itemsOf(value) : [value]).some((item) => holds(item, rest));
  const matches = keyMatcher(
    step.parts.map((part): KeyPart => (part.kind === "text" ? part : { kind: "any" })),
    false,
  );
  return isMap(value) && entriesOf(value).some(([key, member]) => matches(key) && holds(member, rest));
}

/** A value that yields to another leaves the file, which a reader of the file would never notice. */
function droppedValues({ matches, placed, input }: Run): Diagnostic[] {
  const written = new Set(
    placed.flatMap(({ write, repeats }) => [write, ...repeats].map(({ match }) => match.place.identity)),
  );
  return matches.all.flatMap((match) => {
    const { rule, place, emptied, emptyListAt } = match;
    const isEmpty = emptied || emptyListAt || place.value === null || isVoid(match, place.value);
    if (rule.rule.kind !== "map" || isEmpty || written.has(place.identity)) return [];
    const site = input.site(place);
    return warning(
      "dropped-value",
      `${nameOf(site)} is left out, since ${place.value === "" ? "it is empty" : "its new place has a value already"}`,
      {
        ...site,
        related: [aboutRule(rule)],
        hint: "if this is the value that should count, remove the other first",
      },
    );
  });
}

/** The keys were spelt with dots again after the run, so the file is compared once more, as the rules see it. */
function checkDotted({ value, input }: Run, edited: Document): void {
  const seen = (data: unknown): Written | undefined => collect([], () => new Input(data, true).root.value);
  const read = seen(edited);
  if (read !== undefined && !firstDifference(seen(value), read, input.textual, [])) return;
  fail("unsafe-edit", "the keys with dots would not read back as they should, so nothing is written", {
    file: edited.file,
    hint: "make this change by hand",
  });
}

function rewrite(document: Document, mapper: Mapper, format: Format, unmapped: string): Edited {
  const { flats } = mapper.program;
  const isEdit = format === document.format;
  const isDone = (rule: Flat, input: Input): boolean =>
    rule.rule.kind === "block"
      ? flats.some((inner) => inner.parent === rule && isDone(inner, input))
      : rule.rule.kind === "map" && holds(input.root.value, rule.target);
  const run = mapper.run(document, {
    unmapped: unmapped === "error" ? "error" : "ignore",
    migrating: { keeps: unmapped === "keep", converts: !isEdit, isDone },
    toText: formats[format].textual,
  });
  const placements = placementsOf(run, format);
  const edited = isEdit ? editDocument(document, placements) : convertDocument(document, placements, format);
  if (isEdit && run.input.view && edited.document !== document) checkDotted(run, edited.document);
  return { ...edited, diagnostics: [...run.diagnostics, ...droppedValues(run), ...edited.diagnostics] };
}

/** Rewrites a config file by rules. It returns the new content, and writes nothing. */
export function migrate(document: Document, mapper: Mapper, options: MigrateOptions = {}): Migration {
  checkOptions("migrate", options, ["output", "unmapped"]);
  const { output, unmapped = "keep" } = options;
  if (!(document instanceof Document && mapper instanceof Mapper))
    fail("usage", "migrate takes a document and a mapper", {
      hint: "write migrate(readDocument(file), loadMapper(rules))",
    });
  if (!UNMAPPED.includes(unmapped))
    fail("usage", `unmapped cannot be "${unmapped}"`, { hint: suggest(unmapped, UNMAPPED, "choices") });
  const format = output === undefined ? document.format : formatNamed(output, writableFormats);
  if (!formats[format].write)
    fail("usage", `${format} files are converted, not edited`, {
      file: document.file,
      hint: "name another format, such as -o yaml",
    });
  const { text, document: result, diagnostics } = rewrite(document, mapper, format, unmapped);
  const isEdit = format === document.format;
  const changed = !isEdit || text !== document.source.text;
  // A second run that fails changes nothing.
  const again = changed ? collect([], () => rewrite(result, mapper, format, unmapped).text) : undefined;
  return {
    text,
    bytes: isEdit ? encode(text, document) : Buffer.from(text),
    changed,
    repeats: again !== undefined && again !== text,
    diagnostics,
  };
}
