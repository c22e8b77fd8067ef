import { type Diagnostic, defined, type Location } from "../diagnostics/diagnostic.js";
import type { Path } from "../diagnostics/path.js";
import type { SourceText } from "../diagnostics/source.js";
import type { Spot } from "./positions.js";
import type { Format } from "./table.js";
import type { Value } from "./value.js";

/** A config file that was read. Beside its data it knows its format, positions, key order and spellings. */
export class Document {
  /** The content, as plain data. */
  readonly value: Value;
  readonly format: Format;
  readonly file: string | undefined;
  /** The warnings from reading it. */
  readonly diagnostics: readonly Diagnostic[];
  readonly #source: SourceText;
  readonly #find: (path: Path) => Spot | undefined;

  /** @internal */
  constructor(
    value: Value,
    format: Format,
    source: SourceText,
    diagnostics: readonly Diagnostic[],
    find: (path: Path) => Spot | undefined,
  ) {
    this.value = value;
    this.format = format;
    this.file = source.file;
    this.diagnostics = diagnostics;
    this.#source = source;
    this.#find = find;
  }

  /** Where the key at the end of a path stands, or the last one that exists on the way there. */
  locate(path: Path): Location {
    const spot = this.#find(path);
    return spot ? this.#source.locate(spot.key) : defined({ file: this.file });
  }

  /** @internal */
  get source(): SourceText {
    return this.#source;
  }

  /** @internal */
  spot(path: Path): Spot | undefined {
    return this.#find(path);
  }

  /** @internal The location with its line's text. Only for rules, schema and test files. */
  quote(path: Path, part: keyof Spot = "key"): Location & { excerpt?: string } {
    const spot = this.#find(path);
    return spot ? this.#source.quote(spot[part]) : defined({ file: this.file });
  }
}
