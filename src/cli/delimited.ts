// Tables for other programs. The first row is the heading, and every cell stays text.
import { printable } from "../diagnostics/render.js";

type Rows = readonly (readonly string[])[];

const lines = (texts: readonly string[]): string => texts.map((text) => `${text}\n`).join("");

/** A spreadsheet runs what starts with one of these signs, also after blanks. A plain number is no formula. */
function inert(cell: string): string {
  const isFormula = /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) && !/^-\d+(?:\.\d+)?(?:e[+-]?\d+)?$/.test(cell);
  return (isFormula ? "'" : "") + printable(cell);
}

const quoted = (cell: string, marks: RegExp): string => (marks.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

/** A row of one empty cell would be a blank line, which readers skip. */
const joined = (cells: readonly string[], separator: string): string => cells.join(separator) || '""';

export function csv(rows: Rows): string {
  return lines(
    rows.map((row) =>
      joined(
        row.map((cell) => quoted(inert(cell), /[",;]|^ | $/)),
        ",",
      ),
    ),
  );
}

export function tsv(rows: Rows): string {
  return lines(
    rows.map((row) =>
      joined(
        row.map((cell) => quoted(inert(cell), /^"/)),
        "\t",
      ),
    ),
  );
}

export function markdown([heading = [], ...body]: Rows): string {
  // An underscore inside a word is no emphasis.
  const text = (cell: string): string =>
    printable(cell.replace(/[\\|`*<[\]&~$]|(?<![\p{L}\d])_|_(?![\p{L}\d])/gu, "\\$&"));
  const line = (row: readonly string[]): string => `| ${row.map(text).join(" | ")} |`;
  return lines([line(heading), `|${"---|".repeat(heading.length)}`, ...body.map(line)]);
}
