import path from "node:path";
import { fail } from "../diagnostics/error.js";
import { type Format, formatNames, formats } from "./table.js";

export function formatByName(file: string | undefined): Format | undefined {
  const name = path.basename(file ?? "").toLowerCase();
  return formatNames.find((format) => formats[format].names.test(name));
}

export function formatByContent(text: string, file: string | undefined): Format {
  if (/^\s*[{[]/.test(text)) return "json";
  return fail("unknown-format", "cannot tell the format from the name or the content", {
    file,
    hint: `name it with --from: ${formatNames.join(", ")}`,
  });
}
