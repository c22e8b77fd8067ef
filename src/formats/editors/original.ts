import type { Document } from "../document.js";

export interface OldComment {
  offset: number;
  /** With its marks. */
  text: string;
}

/** The text that is being edited. It knows which comments have gone into the new text, so that none is lost. */
export class Original {
  /** It always ends with a line break. */
  readonly text: string;
  readonly eol: string;
  readonly #lacksEnd: boolean;
  readonly #comments: OldComment[];
  readonly #taken = new Set<OldComment>();

  constructor({ source, layout }: Document) {
    this.eol = /\r\n|\n|\r/.exec(source.text)?.[0] ?? "\n";
    this.#lacksEnd = /[^\r\n]/.test(source.text.slice(-1));
    this.text = source.text + (this.#lacksEnd ? this.eol : "");
    const offsets = [...new Set(layout.comments.map(({ offset }) => offset))].sort((a, b) => a - b);
    this.#comments = offsets.map((offset) => {
      const end = this.text.startsWith("/*", offset) ? this.text.indexOf("*/", offset + 2) + 2 : this.lineEnd(offset);
      return { offset, text: this.text.slice(offset, end).trimEnd() };
    });
  }

  lineStart(offset: number): number {
    let start = offset;
    while (start > 0 && this.text[start - 1] !== "\n" && this.text[start - 1] !== "\r") start--;
    return start;
  }

  /** The offset after the line break that follows `offset`. */
  lineEnd(offset: number): number {
    const lineBreak = /\r\n?|\n|$/g;
    lineBreak.lastIndex = offset;
    const { index, 0: found } = lineBreak.exec(this.text) as RegExpExecArray;
    return index + found.length;
  }

  /** The white space that starts the line in which `offset` lies. */
  indentAt(offset: number): string {
    const space = /[ \t]*/y;
    space.lastIndex = this.lineStart(offset);
    return space.exec(this.text)?.[0] ?? "";
  }

  commentsIn(from: number, to: number): OldComment[] {
    let [low, high] = [0, this.#comments.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#comments[middle] as OldComment).offset < from) low = middle + 1;
      else high = middle;
    }
    while ((this.#comments[high]?.offset ?? to) < to) high++;
    return this.#comments.slice(low, high);
  }

  isCommentLine(start: number): boolean {
    const first = start + this.indentAt(start).length;
    return this.commentsIn(first, first + 1).length > 0;
  }

  /** The start of the comment lines directly above a line, going no higher than `limit`. */
  aboveStart(lineStart: number, limit: number): number {
    let start = lineStart;
    while (start > limit) {
      const previous = this.lineStart(start - (this.text.startsWith("\r\n", start - 2) ? 2 : 1));
      if (previous < limit || !this.isCommentLine(previous)) break;
      start = previous;
    }
    return start;
  }

  /** The first offset that is neither white space nor in a comment. */
  skipBlank(from: number): number {
    let at = from;
    for (;;) {
      while (/\s/.test(this.text[at] ?? "")) at++;
      const [comment] = this.commentsIn(at, at + 1);
      if (!comment) return at;
      at += comment.text.length;
    }
  }

  /** A piece for the new text. */
  take(from: number, to: number): string {
    this.takeComments(from, to);
    return this.text.slice(from, to);
  }

  takeComments(from: number, to: number): string[] {
    return this.commentsIn(from, to).map((comment) => this.#taken.add(comment) && comment.text);
  }

  /** The comments that nothing has taken. */
  get orphans(): OldComment[] {
    return this.#comments.filter((comment) => !this.#taken.has(comment));
  }

  /** Text that a writer made, with this file's line breaks. */
  fresh(text: string): string {
    return text.replaceAll("\n", this.eol);
  }

  /** The new text, ending as the old one did. */
  finish(text: string): string {
    return this.#lacksEnd ? text.replace(/\r\n$|[\r\n]$/, "") : text;
  }
}

/** Moves lines from one indentation to another. The first line is left alone unless it `startsLine`. */
export function reindent(text: string, from: string, to: string, startsLine: boolean): string {
  if (from === to) return text;
  return text.replace(/(?<=^|\n|\r(?!\n))[ \t]*(?=[^\r\n]|$)/g, (space, at: number) => {
    if ((at === 0 && !startsLine) || (at === text.length && space === "" && startsLine)) return space;
    return space.startsWith(from) ? to + space.slice(from.length) : space.slice(0, to.length);
  });
}
