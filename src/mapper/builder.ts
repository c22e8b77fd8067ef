import { type Diagnostic, error } from "../diagnostics/diagnostic.js";
import { throwIfErrors } from "../diagnostics/error.js";
import { makeRule } from "../grammar/assemble.js";
import { type Entries, ruleParser } from "../grammar/parser.js";
import { Fault, type Keywords } from "../grammar/pieces.js";
import type { Rule, RuleSet, Target } from "../grammar/tree.js";
import type { Schema, Sections } from "../schema/schema.js";
import type { CapturesIn, FieldOf, Scope, ScopeAfter, SectionName, TargetText } from "./builder-types.js";
import { Mapper, type MapperOptions } from "./mapper.js";

/** The modifiers of a rule or block. */
export interface BlockOptions {
  required?: boolean;
  fallback?: boolean;
  /** True, or the note that the warning carries. */
  deprecated?: boolean | string;
}

/** A rule's modifiers and transforms. */
export interface RuleOptions extends BlockOptions {
  /** A pipeline as in a .rules file: `trim | split(",")`. */
  transform?: string;
}

/** Adds rules. `At` is where the enclosing block's target leads, and `Known` holds its captures. */
export interface RuleBuilder<
  S extends Sections = Sections,
  At extends Scope = undefined,
  Known extends string = never,
> {
  /** A rule to a section and a field. Each is one key, dots and all. */
  map<const P extends string, const Slug extends string, const F extends string>(
    pattern: P,
    section: SectionName<S, Slug, Known | CapturesIn<P>>,
    field: FieldOf<S, Slug, F, Known | CapturesIn<P>>,
    options?: RuleOptions,
  ): this;
  /** A rule to a target as in a .rules file. In a block it continues the block's target. */
  map<const P extends string, const T extends string>(
    pattern: P,
    target: TargetText<S, At, T, Known | CapturesIn<P>>,
    options?: RuleOptions,
  ): this;
  /** A block, whose rules continue its pattern and its target. */
  mapObject<const P extends string, const T extends string>(
    pattern: P,
    target: TargetText<S, At, T, Known | CapturesIn<P>, true>,
    fill: (block: RuleBuilder<S, ScopeAfter<At, T>, Known | CapturesIn<P>>) => unknown,
    options?: BlockOptions,
  ): this;
  /** A block without a target of its own. */
  mapObject<const P extends string>(
    pattern: P,
    fill: (block: RuleBuilder<S, At, Known | CapturesIn<P>>) => unknown,
    options?: BlockOptions,
  ): this;
  /** Takes the matches and writes nothing. */
  ignore(pattern: string): this;
  /** Makes a match the error `removed-key`. */
  removed(pattern: string, reason: string): this;
}

/** Builds a mapper in code. */
export interface MapperBuilder<S extends Sections = Sections> extends RuleBuilder<S> {
  /** As `use relaxed` and `use dotted`. */
  use(...options: ("relaxed" | "dotted")[]): this;
  /** The rule tree so far, for `formatRules` or `lintRules`. */
  toRules(): RuleSet;
  /** Compiles the rules, and throws a ConfigError with every fault in them. */
  build(options?: Omit<MapperOptions, "schema">): Mapper;
}

type Fill = (block: Block) => unknown;

function parse<Entry extends keyof Entries>(entry: Entry, text: string): Entries[Entry] {
  return ruleParser().parse(entry, String(text), () => undefined);
}

function keywordsOf({ required, fallback, deprecated }: BlockOptions = {}): Keywords {
  return { required: required || undefined, fallback: fallback || undefined, deprecated: deprecated || undefined };
}

class Block {
  constructor(
    protected readonly rules: Rule[],
    protected readonly diagnostics: Diagnostic[],
    private readonly underTarget: boolean,
  ) {}

  #add(pattern: string, target: () => Target | undefined, keywords: Keywords, transform?: string, fill?: Fill): this {
    try {
      const parts = {
        pattern: parse("pattern", pattern),
        target: target(),
        transforms: transform ? parse("pipeline", transform) : [],
        keywords,
      };
      const rule = makeRule({ ...parts, opens: fill !== undefined }, this.underTarget);
      this.rules.push(rule);
      if (rule.kind === "block")
        fill?.(new Block(rule.rules, this.diagnostics, this.underTarget || rule.target !== undefined));
    } catch (fault) {
      if (!(fault instanceof Fault)) throw fault;
      this.diagnostics.push(error(fault.code, `${fault.message} (in the rule for ${pattern})`, { hint: fault.hint }));
    }
    return this;
  }

  map(pattern: string, first: string, second?: string | RuleOptions, third?: RuleOptions): this {
    const options = typeof second === "string" ? third : second;
    const target = (): Target =>
      typeof second === "string"
        ? { absolute: true, steps: [parse("key", first), parse("key", second)] }
        : parse("target", first);
    return this.#add(pattern, target, keywordsOf(options), options?.transform);
  }

  mapObject(pattern: string, first: string | Fill, second?: Fill | BlockOptions, third?: BlockOptions): this {
    if (typeof first !== "string")
      return this.#add(pattern, () => undefined, keywordsOf(second as BlockOptions), undefined, first);
    return this.#add(pattern, () => parse("target", first), keywordsOf(third), undefined, second as Fill);
  }

  ignore(pattern: string): this {
    return this.#add(pattern, () => undefined, { ignore: true });
  }

  removed(pattern: string, reason: string): this {
    return this.#add(pattern, () => undefined, { removed: reason });
  }
}

class Top extends Block {
  readonly #options: Pick<RuleSet, "relaxed" | "dotted"> = {};

  constructor(private readonly schema: Schema | undefined) {
    super([], [], false);
  }

  use(...options: ("relaxed" | "dotted")[]): this {
    for (const option of options) {
      if (option === "relaxed" || option === "dotted") this.#options[option] = true;
      else
        this.diagnostics.push(
          error("usage", `unknown option "${option}"`, { hint: "the options are relaxed, dotted" }),
        );
    }
    return this;
  }

  #tree(): RuleSet {
    return structuredClone({ ...this.#options, rules: this.rules });
  }

  toRules(): RuleSet {
    throwIfErrors(this.diagnostics);
    return this.#tree();
  }

  build(options: Omit<MapperOptions, "schema"> = {}): Mapper {
    return new Mapper({ rules: this.#tree(), diagnostics: this.diagnostics }, { ...options, schema: this.schema });
  }
}

/** Starts a mapper in code. With a schema, a wrong section or field fails to compile. */
export function mapperBuilder<S extends Sections = Sections>(schema?: Schema<S>): MapperBuilder<S> {
  return new Top(schema as Schema | undefined) as unknown as MapperBuilder<S>;
}
