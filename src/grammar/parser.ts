import type { IToken, TokenType } from "chevrotain";
import type { DiagnosticCode } from "../diagnostics/codes.js";
import libraries from "../libraries.cjs";
import { createLexer, type Lexed } from "./lexer.js";
import {
  type Atom,
  addKeyword,
  badPattern,
  Fault,
  type Keywords,
  keyStep,
  keywords,
  readArgument,
  readCapture,
  readIndex,
  unquote,
} from "./pieces.js";
import type { Argument, KeyPart, Pattern, PatternStep, Target, TargetPart, TargetStep, Transform } from "./tree.js";

export type Line =
  | { kind: "close" }
  | { kind: "directive"; name: string; text?: string; offset: number }
  | { kind: "rule"; pattern: Pattern; target?: Target; transforms: Transform[]; keywords: Keywords; opens: boolean };

/** Told the offset of each node that can have an origin. */
export type Mark = (node: Target | TargetStep | TargetPart | Transform, offset: number) => void;

export interface Entries {
  line: Line;
  pattern: Pattern;
  target: Target;
  /** One key of a target, dots and all. */
  key: TargetStep;
  pipeline: Transform[];
}

export interface RuleParser {
  lex(line: string): Lexed;
  /** Throws a Fault. `tokens` spares lexing a line again. */
  parse<Entry extends keyof Entries>(entry: Entry, text: string, mark: Mark, tokens?: IToken[]): Entries[Entry];
}

const QUOTE_IT = 'to use . * { } < > [ ] ( ) | \\ or a space in a key, put the key in "quotes"';

function createParser(): RuleParser {
  const { EmbeddedActionsParser, EOF, tokenMatcher } = libraries.chevrotain();
  const lexer = createLexer();
  const t = lexer.types;

  // Chevrotain first runs each rule on dummy tokens to record the grammar; ACTION hides code from that run.
  class Grammar extends EmbeddedActionsParser {
    text = "";
    mark: Mark = () => undefined;
    entry: keyof Entries = "line";

    constructor() {
      super(Object.values(t), { maxLookahead: 1, skipValidations: true });
      this.performSelfAnalysis();
    }

    is(ahead: number, ...types: TokenType[]): boolean {
      return types.some((type) => tokenMatcher(this.LA(ahead), type));
    }

    /** Whether a token follows the one before it with no gap, which is what keeps a key or a path together. */
    touches = (ahead = 1): boolean => {
      const last = this.LA(ahead - 1);
      const isSpaced = this.entry !== "line" && this.entry !== "pipeline";
      return isSpaced || this.LA(ahead).startOffset === last.startOffset + last.image.length;
    };

    offset(): number {
      return this.is(1, EOF) ? this.text.length : this.LA(1).startOffset;
    }

    /** Says what was expected in the user's words, unless `fine`. */
    expect(fine: () => boolean, what: string, code: DiagnosticCode, hint?: string): void {
      this.ACTION(() => {
        if (fine()) return;
        const { image } = this.LA(1);
        const found = this.is(1, EOF) ? "the end" : image === '"' ? "a quote that is not closed" : `"${image}"`;
        throw new Fault(
          code,
          `expected ${what}, found ${this.touches() || this.is(1, EOF) ? "" : "a space and "}${found}`,
          this.offset(),
          hint,
        );
      });
    }

    marked<T extends Parameters<Mark>[0]>(first: IToken, node: T): T {
      this.ACTION(() => this.mark(node, first.startOffset));
      return node;
    }

    close(index: number, type: TokenType, sign: string, code: DiagnosticCode): void {
      this.expect(() => this.is(1, type), `"${sign}"`, code, QUOTE_IT);
      this.consume(index, type);
    }

    /** A piece of literal text. Punctuation is text wherever `ends` does not give it a meaning. */
    piece = this.RULE("piece", (): string =>
      this.OR([
        { ALT: () => this.CONSUME(t.Word).image },
        { ALT: () => this.CONSUME(t.Equals).image },
        { ALT: () => this.CONSUME(t.Comma).image },
        { ALT: () => this.CONSUME(t.Colon).image },
        { ALT: () => this.CONSUME(t.Dot).image },
        { ALT: () => this.SUBRULE(this.quoted) },
      ]),
    );

    isPiece(...ends: TokenType[]): boolean {
      return this.is(1, t.Word, t.Quoted, t.Equals, t.Comma, t.Colon, t.Dot) && !this.is(1, ...ends);
    }

    quoted = this.RULE("quoted", (): string => {
      const token = this.CONSUME(t.Quoted);
      return this.ACTION(() => unquote(token));
    });

    atom = this.RULE("atom", (what: string, code: DiagnosticCode, ends: TokenType[]): Atom => {
      this.expect(() => this.isPiece(...ends), what, code, QUOTE_IT);
      const atom = { text: "", quoted: false };
      let started = false;
      this.AT_LEAST_ONE({
        GATE: () => this.isPiece(...ends) && (!started || this.touches()),
        DEF: () => {
          started = true;
          atom.quoted ||= this.ACTION(() => this.is(1, t.Quoted));
          const piece = this.SUBRULE(this.piece);
          this.ACTION(() => (atom.text += piece));
        },
      });
      return atom;
    });

    choice = this.RULE("choice", (): KeyPart => {
      const texts: string[] = [];
      this.CONSUME(t.OpenParen);
      const option = (index: number): unknown =>
        texts.push(this.subrule(index, this.atom, { ARGS: ["a key", "invalid-pattern", [t.Dot]] }).text);
      option(0);
      this.MANY(() => {
        this.CONSUME(t.Pipe);
        option(1);
      });
      this.close(0, t.CloseParen, ")", "invalid-pattern");
      return { kind: "choice", texts };
    });

    patternCapture = this.RULE("patternCapture", (): KeyPart | PatternStep => {
      const token = this.CONSUME(t.Capture);
      return this.ACTION(() => {
        const { capture, spread } = readCapture(token, { spread: true });
        return { kind: spread ? "deep" : "any", capture };
      });
    });

    lone = this.RULE("lone", (): string => {
      const token = this.CONSUME(t.Capture);
      return this.ACTION(() => readCapture(token).capture);
    });

    patternKey = this.RULE("patternKey", (): PatternStep => {
      const first = this.ACTION(() => this.LA(1));
      const pieces: (KeyPart | PatternStep)[] = [];
      const sign = (index: number, type: TokenType, kind: "any" | "deep"): KeyPart | PatternStep =>
        this.consume(index, type) && { kind };
      this.AT_LEAST_ONE({
        GATE: () => !this.is(1, t.Dot) && (pieces.length === 0 || this.touches()),
        DEF: () =>
          pieces.push(
            this.OR([
              { ALT: () => ({ kind: "text", text: this.SUBRULE(this.piece) }) },
              { ALT: () => sign(0, t.Star, "any") },
              { ALT: () => sign(1, t.Deep, "deep") },
              { ALT: () => this.SUBRULE(this.patternCapture) },
              { ALT: () => this.SUBRULE(this.choice) },
            ]),
          ),
      });
      return this.ACTION(() => keyStep<KeyPart, PatternStep>(pieces, first));
    });

    selector = this.RULE("selector", (): PatternStep => {
      const first = this.ACTION(() => this.LA(1));
      const key = this.SUBRULE(this.atom, { ARGS: ["a key", "invalid-pattern", [t.Equals, t.Dot]] }).text;
      const select = this.OPTION((): PatternStep => {
        this.CONSUME(t.Equals);
        this.expect(() => this.isPiece() || this.is(1, t.Capture), '"text" or <name>', "invalid-pattern");
        return this.OR([
          { ALT: () => ({ kind: "select", key, capture: this.SUBRULE(this.lone) }) },
          { ALT: () => ({ kind: "select", key, text: this.SUBRULE2(this.atom, { ARGS: ["", "syntax", []] }).text }) },
        ]);
      });
      return this.ACTION(() => select ?? readIndex(first, key));
    });

    patternItem = this.RULE("patternItem", (): PatternStep => {
      this.CONSUME(t.OpenBracket);
      const starts = (): boolean => this.isPiece(t.Equals, t.Dot) || this.is(1, t.Star, t.Capture);
      this.expect(starts, "an index, *, <name> or a selector", "invalid-pattern", "[*] matches every item");
      const step: PatternStep = this.OR([
        { ALT: () => this.CONSUME(t.Star) && { kind: "item" } },
        { ALT: () => ({ kind: "item", capture: this.SUBRULE(this.lone) }) },
        { ALT: () => this.SUBRULE(this.selector) },
      ]);
      this.close(0, t.CloseBracket, "]", "invalid-pattern");
      return step;
    });

    /** Patterns and targets are both keys joined by dots, with `[...]` steps among them. */
    path<Step>(key: () => Step, item: () => Step, startsKey: () => boolean): Step[] {
      const steps: Step[] = [];
      const step = (index: number): unknown =>
        steps.push(
          this.or(index, [
            { ALT: () => this.subrule(index, item as never) },
            { ALT: () => this.subrule(index + 2, key as never) },
          ]),
        );
      const starts = (): boolean => startsKey() || this.is(1, t.OpenBracket);
      const hint = `a capture is <name> or {name}; ${QUOTE_IT}`;
      this.expect(starts, "a key", "invalid-pattern", hint);
      step(0);
      this.MANY({
        GATE: () => this.touches() && this.is(1, t.Dot, t.OpenBracket),
        DEF: () => {
          this.OPTION(() => this.CONSUME(t.Dot));
          this.expect(() => starts() && this.touches(), "a key after the dot", "invalid-pattern", hint);
          step(1);
        },
      });
      const mayFollow = (): boolean =>
        this.entry === "line" && (!this.touches() || this.is(1, t.Arrow, t.Pipe) || this.opensBlock());
      this.expect(() => this.is(1, EOF) || mayFollow(), "a dot or the end of the path", "invalid-pattern", hint);
      return steps;
    }

    opensBlock(): boolean {
      return this.is(1, t.OpenBrace) && this.is(2, EOF);
    }

    pattern = this.RULE(
      "pattern",
      (): Pattern =>
        this.path(
          this.patternKey,
          this.patternItem,
          () => this.isPiece(t.Dot) || this.is(1, t.Star, t.Deep, t.Capture, t.OpenParen),
        ),
    );

    targetCapture = this.RULE("targetCapture", (): TargetPart | TargetStep => {
      const token = this.CONSUME(t.Capture);
      return this.ACTION(() => {
        const { spread, ...capture } = readCapture(token, { spread: this.entry !== "key", filters: true });
        return this.marked(token, { kind: spread ? "steps" : "capture", ...capture });
      });
    });

    startsTargetKey = (): boolean =>
      this.is(1, t.Capture) || (this.entry === "key" ? this.isPiece() : this.isPiece(t.Dot));

    targetKey = this.RULE("targetKey", (): TargetStep => {
      const first = this.ACTION(() => this.LA(1));
      const pieces: (TargetPart | TargetStep)[] = [];
      this.AT_LEAST_ONE({
        GATE: () => this.startsTargetKey() && (pieces.length === 0 || this.touches()),
        DEF: () =>
          pieces.push(
            this.OR([
              { ALT: () => ({ kind: "text", text: this.SUBRULE(this.piece) }) },
              { ALT: () => this.SUBRULE(this.targetCapture) },
            ]),
          ),
      });
      return this.ACTION(() => this.marked(first, keyStep<TargetPart, TargetStep>(pieces, first)));
    });

    key = this.RULE("key", (): TargetStep => {
      this.expect(this.startsTargetKey, "a key", "invalid-pattern", QUOTE_IT);
      const step = this.SUBRULE(this.targetKey);
      this.expect(() => this.is(1, EOF), "one key", "invalid-pattern", `for a longer path use "target"; ${QUOTE_IT}`);
      return step;
    });

    targetItem = this.RULE("targetItem", (): TargetStep => {
      const first = this.CONSUME(t.OpenBracket);
      const capture = this.OPTION(() => this.SUBRULE(this.lone));
      this.ACTION(() => {
        if (!this.is(1, t.CloseBracket)) badPattern(first, "a target's list step is [] or [<i>]", "[] appends an item");
      });
      this.CONSUME(t.CloseBracket);
      return this.marked(first, capture === undefined ? { kind: "append" } : { kind: "item", capture });
    });

    target = this.RULE("target", (): Target => {
      const first = this.ACTION(() => this.LA(1));
      const absolute = this.option(1, {
        GATE: () => first.image === "$" && this.is(2, t.Dot) && this.touches(2),
        DEF: () => this.CONSUME(t.Word) && this.CONSUME1(t.Dot),
      });
      const steps = this.path(this.targetKey, this.targetItem, this.startsTargetKey);
      return this.marked(first, { ...(absolute && { absolute: true }), steps });
    });

    argument = this.RULE("argument", (): Argument => {
      const atom = (index: number): Atom =>
        this.subrule(index, this.atom, { ARGS: ["an argument", "syntax", [t.Comma, t.Colon]] });
      const first = atom(0);
      const second = this.OPTION(() => this.CONSUME(t.Colon) && atom(1));
      return this.ACTION(() => (second ? readArgument(second, first) : readArgument(first)));
    });

    transform = this.RULE("transform", (): Transform => {
      this.expect(() => this.is(1, t.Word), "a transform's name", "syntax", 'as in | trim | split(",")');
      const name = this.CONSUME(t.Word);
      const args: Argument[] = [];
      this.OPTION(() => {
        this.CONSUME(t.OpenParen);
        this.MANY_SEP({ SEP: t.Comma, DEF: () => args.push(this.SUBRULE(this.argument)) });
        this.close(0, t.CloseParen, ")", "syntax");
      });
      return this.marked(name, { name: name.image, ...(args.length > 0 && { args }) });
    });

    pipeline = this.RULE("pipeline", (): Transform[] => {
      const transforms = [this.SUBRULE(this.transform)];
      this.MANY(() => this.CONSUME(t.Pipe) && transforms.push(this.SUBRULE2(this.transform)));
      return transforms;
    });

    rule = this.RULE("rule", (): Line => {
      const pattern = this.SUBRULE(this.pattern);
      const target = this.OPTION(() => {
        this.CONSUME(t.Arrow);
        this.expect(
          () => !this.is(1, EOF, t.Pipe) && !this.opensBlock(),
          "a target",
          "missing-target",
          "as in -> section.field",
        );
        return this.SUBRULE(this.target);
      });
      const transforms = this.OPTION1(() => this.CONSUME(t.Pipe) && this.SUBRULE(this.pipeline)) ?? [];
      const found: Keywords = {};
      this.MANY(() => {
        const word = this.CONSUME(t.Word);
        const note = this.OPTION2(() => this.SUBRULE(this.quoted));
        this.ACTION(() => addKeyword(found, word, note));
      });
      const opens = this.OPTION3(() => this.CONSUME(t.OpenBrace)) !== undefined;
      const hint = opens ? "a block's { ends its line" : "a rule is: pattern -> target | transform modifier";
      this.expect(() => this.is(1, EOF), target || opens ? "the end of the line" : '"->"', "syntax", hint);
      return { kind: "rule", pattern, target, transforms, keywords: found, opens };
    });

    directive = this.RULE("directive", (): Line => {
      this.CONSUME(t.Word);
      const name = this.CONSUME1(t.Word);
      const text = this.OPTION(() => this.SUBRULE(this.quoted));
      this.expect(
        () => this.is(1, EOF),
        "the end of the line",
        "syntax",
        'one to a line: use relaxed, use dotted, use schema "path"',
      );
      return { kind: "directive", name: name.image, text, offset: name.startOffset };
    });

    line = this.RULE("line", (): Line => {
      const isDirective = (): boolean =>
        this.LA(1).image === "use" && this.is(2, t.Word) && !this.touches(2) && !keywords.includes(this.LA(2).image);
      const starts = (): boolean => !this.is(1, t.Arrow, t.Pipe, t.Stray, t.OpenBrace, t.CloseBracket, t.CloseParen);
      this.expect(starts, "a pattern", "invalid-pattern", `a rule takes one line; ${QUOTE_IT}`);
      return this.OR([
        { ALT: () => this.CONSUME(t.CloseBrace) && { kind: "close" } },
        { GATE: isDirective, ALT: () => this.SUBRULE(this.directive) },
        { ALT: () => this.SUBRULE(this.rule) },
      ]);
    });
  }

  const grammar = new Grammar();
  return {
    lex: lexer.line,
    parse(entry, text, mark, tokens) {
      Object.assign(grammar, { entry, text, mark });
      grammar.input = tokens ?? (entry === "pipeline" ? lexer.line(text) : lexer.spaced(text)).tokens;
      const result = grammar[entry]() as Entries[typeof entry];
      const token = grammar.errors[0]?.token;
      if (!token) return result;
      const offset = token.tokenType === EOF ? text.length : token.startOffset;
      throw new Fault("syntax", `unexpected ${token.image ? `"${token.image}"` : "end"}`, offset, QUOTE_IT);
    },
  };
}

let parser: RuleParser | undefined;

/** The parser is built once, when it is first needed. */
export function ruleParser(): RuleParser {
  parser ??= createParser();
  return parser;
}
