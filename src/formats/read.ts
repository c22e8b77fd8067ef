import { defined } from "../diagnostics/diagnostic.js";
import { fail, throwIfErrors } from "../diagnostics/error.js";
import { SourceText } from "../diagnostics/source.js";
import { decode } from "./decode.js";
import { Document, type Layout } from "./document.js";
import { checkSize, readBytes } from "./files.js";
import { defaultLimits, type Limits } from "./limits.js";
import { Reading } from "./reading.js";
import { formatByContent, formatByName } from "./recognise.js";
import { type Format, formatNamed, formats } from "./table.js";

/** How to read a config file. */
export interface ReadOptions {
  /** By default it is told from the file's name, and else from the content. */
  format?: Format;
  /** Which of several YAML documents, from 0. */
  document?: number;
  /** A WHATWG name such as `windows-1252`, for a file that is not UTF-8 and has no byte-order mark. */
  encoding?: string;
  limits?: Partial<Limits>;
}

/** Reads a config file's text or bytes. `file` names it in diagnostics, and may tell the format. */
export function parseDocument(input: string | Uint8Array, options: ReadOptions & { file?: string } = {}): Document {
  const { file, document } = options;
  const limits = limitsOf(options);
  checkSize(typeof input === "string" ? Buffer.byteLength(input) : input.length, limits.bytes, file);
  const known = options.format === undefined ? formatByName(file) : formatNamed(options.format);
  const { text } = decode(input, file, options.encoding);
  const format = known ?? formatByContent(text, file);
  if (document && format !== "yaml") {
    fail("several-documents", `there is no document ${document}: only YAML files hold several`, { file });
  }
  const reading = new Reading(new SourceText(text, file), limits, document);
  const read = (): Layout => {
    const root = formats[format].read(reading);
    throwIfErrors(reading.diagnostics);
    return { root, positions: reading.positions, comments: reading.comments };
  };
  const value = formats[format].shortcut?.(text, limits.depth);
  if (value !== undefined) return new Document(value, format, reading, read);
  const layout = read();
  return new Document(layout.root, format, reading, layout);
}

/** Reads a config file. */
export function readDocument(file: string, options: ReadOptions = {}): Document {
  return parseDocument(readBytes(file, limitsOf(options).bytes), { ...options, file });
}

export function limitsOf({ limits = {} }: ReadOptions): Limits {
  return { ...defaultLimits, ...defined(limits) };
}
