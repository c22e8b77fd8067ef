import { type Diagnostic, warning } from "../../diagnostics/diagnostic.js";
import { jsonValue } from "../../formats/writers/json.js";
import { Writing } from "../../formats/writing.js";
import { originOf } from "../../grammar/origin.js";
import { spellSteps } from "../../grammar/spell.js";
import type { PatternStep, TargetStep } from "../../grammar/tree.js";
import type { Slot } from "../../schema/slot.js";
import { capturesOf, type Flat } from "../compile.js";
import { aboutRule, spellPath } from "../findings.js";
import type { Program } from "../program.js";
import { usesOf } from "../target.js";
import { TargetIndex } from "./target-index.js";
import { findWitness, type Witness } from "./witness.js";

export interface Scope {
  program: Program;
  /** The fields that each rule can write, if there is a schema. */
  slots: ReadonlyMap<Flat, readonly Slot[]>;
  isSilenced(rule: Flat, code: Diagnostic["code"]): boolean;
}

/** Of the fields that two rules share, this many are tried. */
const MOST_FIELDS = 3;

const isSame = (pattern: readonly PatternStep[], target: readonly TargetStep[] = []): boolean =>
  spellSteps(pattern) === spellSteps(target);

/** A catch-all that leaves keys as they are, in the document or in its block. */
export function passesThrough({ catchAll, pattern, target, rule }: Flat): boolean {
  return catchAll && rule.kind === "map" && (isSame(pattern, target) || isSame(rule.pattern, rule.target.steps));
}

/** A pass-through meets the rules that rename keys around it by design. */
function meetsByDesign(rule: Flat, other: Flat): boolean {
  if (!passesThrough(rule)) return false;
  let block = other.parent;
  while (block && block !== rule.parent) block = block.parent;
  return block === rule.parent || isSame(rule.pattern, rule.target);
}

/** Whether different matches surely go to different targets, so that no search is needed. */
function keepsMatchesApart(rule: Flat, slots: readonly Slot[]): boolean {
  const sole = rule.target
    .flatMap((step) => (usesOf(step).length === 1 ? usesOf(step) : []))
    .filter((use) => !("filters" in use));
  const isPlain = (step: PatternStep): boolean =>
    step.kind !== "select" && (step.kind !== "key" || step.parts.every(({ kind }) => kind !== "choice"));
  const last = rule.target.at(-1);
  const endsInRest = rule.catchAll && last?.kind === "steps" && rule.slots.get(last.capture) === rule.captureCount - 1;
  const isKept = ({ isDeep }: { isDeep: boolean }, at: number): boolean =>
    sole.some(
      ({ capture, kind }) =>
        rule.slots.get(capture) === at && (!isDeep || (kind === "steps" && endsInRest && at === rule.captureCount - 1)),
    );
  const hasTwoNames = !rule.slot && slots.some(({ section }) => section.statedPrefix !== "");
  return rule.pattern.every(isPlain) && capturesOf(rule.pattern).every(isKept) && !hasTwoNames;
}

function details({ document, conflict: { writes, depth } }: Witness): { witness: string; target: string } {
  return {
    witness: jsonValue(document, [], new Writing("json"), "", ""),
    target: spellPath(writes[0]?.path.slice(0, depth) ?? []),
  };
}

export function ambiguities({ program, slots, isSilenced }: Scope): Diagnostic[] {
  return program.flats.flatMap((rule) => {
    const fields = slots.get(rule);
    if (
      rule.rule.kind !== "map" ||
      passesThrough(rule) ||
      isSilenced(rule, "possible-ambiguity") ||
      keepsMatchesApart(rule, fields ?? [])
    )
      return [];
    // A field with a prefix has two names, so those are tried first.
    const tried = fields
      ?.toSorted((a, b) => b.section.statedPrefix.length - a.section.statedPrefix.length)
      .slice(0, MOST_FIELDS * 4);
    const found = findWitness(program, rule, rule, tried ?? [undefined]);
    if (!found) return [];
    const { witness, target } = details(found);
    const hint =
      "put a capture in the target, append with [], or silence this with # map-test-ignore possible-ambiguity";
    return warning("possible-ambiguity", `this rule can give ${target} different values`, {
      ...originOf(rule.rule),
      witness,
      hint,
    });
  });
}

/** Each rule is reported once, with the first earlier rule that it can collide with. */
export function collisions({ program, slots, isSilenced }: Scope): Diagnostic[] {
  const indexes = new Map<Slot | undefined, TargetIndex>();
  const diagnostics: Diagnostic[] = [];
  for (const rule of program.flats) {
    if (rule.rule.kind !== "map" || rule.fallback || isSilenced(rule, "possible-collision")) continue;
    const fields = slots.get(rule) ?? [undefined];
    const steps = program.schema
      ? rule.target.slice(0, 2).every(({ kind }) => kind === "key")
        ? rule.target.slice(2)
        : []
      : rule.target;
    const tries = new Map<Flat, number>();
    search: for (const slot of fields) {
      for (const other of indexes.get(slot)?.meeting(rule, steps) ?? []) {
        if (meetsByDesign(rule, other) || meetsByDesign(other, rule) || (tries.get(other) ?? 0) >= MOST_FIELDS)
          continue;
        tries.set(other, (tries.get(other) ?? 0) + 1);
        const found = findWitness(program, other, rule, [slot]);
        if (!found) continue;
        const { witness, target } = details(found);
        diagnostics.push(
          warning("possible-collision", `this rule and an earlier one can both write ${target}`, {
            ...originOf(rule.rule),
            related: [aboutRule(other, "the other is")],
            witness,
            hint: "mark the one that should yield as fallback or deprecated, or give it another target",
          }),
        );
        break search;
      }
    }
    for (const slot of fields) {
      const index = indexes.get(slot) ?? new TargetIndex();
      indexes.set(slot, index);
      index.add(rule, steps);
    }
  }
  return diagnostics;
}
