// Flattens the rule tree, and finds every fault that needs no document.
import { type Diagnostic, error } from "../diagnostics/diagnostic.js";
import { suggest } from "../diagnostics/suggest.js";
import { type Located, originOf } from "../grammar/origin.js";
import { spellSteps } from "../grammar/spell.js";
import type { MapRule, Modifiers, Pattern, Rule, RuleSet, TargetStep } from "../grammar/tree.js";
import { attempt, Mismatch } from "../schema/mismatch.js";
import type { Schema } from "../schema/schema.js";
import type { Slot } from "../schema/slot.js";
import { fixedKey, slotNamed, usesOf } from "./target.js";
import { type Apply, ownTransform, type TransformFunction, transforms } from "./transforms.js";

/** A rule with all that its blocks hand down. */
export interface Flat {
  /** Its position in the file, among all rules. */
  id: number;
  rule: Rule;
  parent: Flat | undefined;
  pattern: Pattern;
  /** The position of each named capture among those that the pattern makes. */
  slots: ReadonlyMap<string, number>;
  captureCount: number;
  catchAll: boolean;
  target: readonly TargetStep[];
  /** The field, where the target's first two steps are fixed and there is a schema. */
  slot: Slot | undefined;
  pipeline: Apply | undefined;
  required: boolean;
  /** A deprecated rule is a fallback too. */
  fallback: boolean;
  deprecated: Modifiers["deprecated"];
}

export interface CompileOptions {
  schema?: Schema;
  transforms?: Readonly<Record<string, TransformFunction>>;
}

/** One entry for each capture that a pattern makes, named or not. */
export function capturesOf(pattern: Pattern): { name: string | undefined; isDeep: boolean }[] {
  return pattern.flatMap((step) => {
    if (step.kind === "key")
      return step.parts.flatMap((part) => (part.kind === "any" ? [{ name: part.capture, isDeep: false }] : []));
    const captures = step.kind !== "index" && (step.kind !== "select" || step.capture !== undefined);
    return captures ? [{ name: step.capture, isDeep: step.kind === "deep" }] : [];
  });
}

class Compiler {
  readonly flats: Flat[] = [];
  readonly diagnostics: Diagnostic[] = [];
  /** A block's target is checked for each of its rules, but reported once. */
  readonly #reported = new Set<Located>();

  constructor(readonly options: CompileOptions) {}

  refuse(code: Diagnostic["code"], message: string, hint: string | undefined, flat: Flat, node?: Located): undefined {
    if (node && this.#reported.has(node)) return;
    if (node) this.#reported.add(node);
    const origin = originOf(node, flat.rule);
    const rule = origin.line === undefined ? ` (in the rule for ${spellSteps(flat.pattern)})` : "";
    this.diagnostics.push(error(code, message + rule, { ...origin, hint }));
  }

  add(rule: Rule, parent: Flat | undefined): void {
    const pattern = [...(parent?.pattern ?? []), ...rule.pattern];
    const captures = capturesOf(pattern);
    const own = rule.kind === "map" || rule.kind === "block" ? rule : undefined;
    const deprecated = own && (own.deprecated ?? parent?.deprecated);
    const flat: Flat = {
      id: this.flats.length,
      rule,
      parent,
      pattern,
      slots: new Map(captures.flatMap(({ name }, at) => (name === undefined ? [] : [[name, at]]))),
      captureCount: captures.length,
      catchAll: rule.kind !== "block" && pattern.at(-1)?.kind === "deep",
      target: own ? [...(own.target?.absolute ? [] : (parent?.target ?? [])), ...(own.target?.steps ?? [])] : [],
      slot: undefined,
      pipeline: undefined,
      required: own?.required === true,
      fallback: Boolean(own && (own.fallback || deprecated || parent?.fallback)),
      deprecated,
    };
    this.flats.push(flat);
    if (rule.kind === "block") for (const child of rule.rules) this.add(child, flat);
    if (rule.kind !== "map") return;
    this.checkCaptures(flat);
    if (flat.target[0]?.kind === "append" || flat.target[0]?.kind === "item") {
      this.refuse(
        "missing-target",
        "a target starts with a key",
        "name the list first, as in hosts[]",
        flat,
        flat.target[0],
      );
    } else if (this.options.schema) flat.slot = this.checkNames(flat, this.options.schema);
    flat.pipeline = this.pipeline(rule, flat);
  }

  slotOf(name: string, flat: Flat, node: Located): number {
    const slot = flat.slots.get(name);
    const hint = flat.slots.size > 0 ? suggest(name, flat.slots.keys(), "captures") : `put <${name}> in the pattern`;
    return slot ?? this.refuse("unknown-capture", `the pattern captures no "${name}"`, hint, flat, node) ?? -1;
  }

  checkCaptures(flat: Flat): void {
    for (const use of flat.target.flatMap(usesOf)) {
      const slot = this.slotOf(use.capture, flat, use as Located);
      if (use.kind !== "item" || !capturesOf(flat.pattern)[slot]?.isDeep) continue;
      this.refuse(
        "invalid-rule",
        `"${use.capture}" holds steps, not an index`,
        "capture one with [<i>]",
        flat,
        use as Located,
      );
    }
  }

  checkNames(flat: Flat, { index }: Schema): Slot | undefined {
    const [first, second, third] = flat.target;
    const [slug, name] = [fixedKey(first), fixedKey(second)];
    const section = slug === undefined ? undefined : index.get(slug);
    if (slug !== undefined && !section) {
      return this.refuse(
        "unknown-section",
        `the schema has no section "${slug}"`,
        suggest(slug, index.keys(), "sections"),
        flat,
        first,
      );
    }
    if (first?.kind !== "steps" && second?.kind !== "steps" && second?.kind !== "key") {
      return this.refuse(
        "missing-target",
        "with a schema, a target names a section and a field",
        "write section.field",
        flat,
      );
    }
    if (name === undefined || first?.kind === "steps") return undefined;
    const sections = section ? [section] : [...index.values()];
    const slot = sections.map((one) => slotNamed(one, name)).find(Boolean);
    if (!slot) {
      const hint = suggest(
        name,
        sections.flatMap(({ slots }) => [...slots.keys()]),
        "fields",
      );
      return this.refuse(
        "unknown-field",
        section ? `the section "${slug}" has no field "${name}"` : `no section has a field "${name}"`,
        hint,
        flat,
        second,
      );
    }
    const { shape } = slot.type;
    const fits =
      !third || third.kind === "steps" || shape === "any" || shape === (third.kind === "key" ? "map" : "list");
    if (section && !fits) {
      const what = third.kind === "key" ? "keys" : "items";
      this.refuse(
        "invalid-rule",
        `${slot.key} is of the type ${slot.field.type}, which has no ${what}`,
        "end the target at the field",
        flat,
        third,
      );
    }
    return section && slot;
  }

  pipeline(rule: MapRule, flat: Flat): Apply | undefined {
    const own = this.options.transforms ?? {};
    const stages = (rule.transforms ?? []).flatMap((node) => {
      const { name, args = [] } = node;
      const run = Object.hasOwn(own, name) ? own[name] : undefined;
      const row = !run && Object.hasOwn(transforms, name) ? transforms[name] : undefined;
      if (!run && !row) {
        const hint = suggest(name, [...Object.keys(own), ...Object.keys(transforms)], "transforms");
        return this.refuse("unknown-transform", `unknown transform "${name}"`, hint, flat, node) ?? [];
      }
      const keyed = args.filter(({ key }) => key !== undefined).length;
      const isTable = row && row.arity === undefined;
      if (isTable ? keyed === 0 || keyed < args.length : keyed > 0 || (row && args.length !== row.arity)) {
        return (
          this.refuse(
            "invalid-rule",
            `${name} has the wrong arguments`,
            row ? `write it like ${row.usage}` : "leave out the keys",
            flat,
            node,
          ) ?? []
        );
      }
      const apply = attempt(() =>
        row
          ? row.make(args, (capture) => this.slotOf(capture, flat, node))
          : ownTransform(name, run as TransformFunction, args),
      );
      if (!(apply instanceof Mismatch)) return [{ apply, takesNull: row?.takesNull }];
      return (
        this.refuse(
          "invalid-rule",
          `${name} ${apply.describe(true)}`,
          apply.hint ?? `write it like ${row?.usage}`,
          flat,
          node,
        ) ?? []
      );
    });
    if (stages.length === 0) return undefined;
    return (start, textual, captures) => {
      let value = start;
      for (const { apply, takesNull } of stages)
        if (value !== null || takesNull) value = apply(value, textual, captures);
      return value;
    };
  }
}

/** The rule `<name...> -> <name...>`. */
export function passAll(capture: string): MapRule {
  return { kind: "map", pattern: [{ kind: "deep", capture }], target: { steps: [{ kind: "steps", capture }] } };
}

/** It stands after all other rules and outside any schema: in a migration it keeps what they leave. */
export const keeper: Flat = { ...(flatten({ rules: [passAll("p")] }, {}).flats[0] as Flat), id: 2 ** 30 };

export function flatten(rules: RuleSet, options: CompileOptions): { flats: Flat[]; diagnostics: Diagnostic[] } {
  const compiler = new Compiler(options);
  for (const rule of rules.rules) compiler.add(rule, undefined);
  return compiler;
}
