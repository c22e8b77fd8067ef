// Turns rules around: each target becomes a pattern, and each pattern a target.
import { type Diagnostic, defined, error } from "../../diagnostics/diagnostic.js";
import { throwIfErrors } from "../../diagnostics/error.js";
import { inPlaceOf, originOf } from "../../grammar/origin.js";
import { spellSteps } from "../../grammar/spell.js";
import type { KeyPart, MapRule, PatternStep, RuleSet, TargetPart, TargetStep, Transform } from "../../grammar/tree.js";
import { attempt, Mismatch, mismatch } from "../../schema/mismatch.js";
import { type CompileOptions, capturesOf, type Flat } from "../compile.js";
import { aboutRule, ruleOrigin } from "../findings.js";
import type { Program } from "../program.js";
import { fixedKey, usesOf } from "../target.js";
import { type Guard, guardFor } from "./guard.js";
import { inverses, ownInverses } from "./inverses.js";

/** Throws a Mismatch, whose `expected` is the reason. */
const loses = (why: string): never => mismatch(why);

function asTarget(step: PatternStep): TargetStep {
  const spelt = spellSteps([step]);
  if (step.kind === "index" || step.kind === "select") return loses(`a target cannot name the item ${spelt}`);
  const named = (capture: string | undefined): string => capture ?? loses(`what ${spelt} matched is not kept`);
  if (step.kind !== "key") return { kind: step.kind === "deep" ? "steps" : "item", capture: named(step.capture) };
  const parts = step.parts.map(
    (part): TargetPart =>
      part.kind === "text" ? part : { kind: "capture", capture: named(part.kind === "any" ? part.capture : undefined) },
  );
  return { kind: "key", parts };
}

function asPattern(step: TargetStep, { pattern }: Flat): PatternStep {
  const spelt = spellSteps([step]);
  if (step.kind === "append") return loses("[] does not keep where an item came from");
  if (usesOf(step).some((use) => "filters" in use)) loses(`${spelt} does not keep the key's spelling`);
  const isFrom = (kind: PatternStep["kind"], name: string): boolean =>
    pattern.some((one) => one.kind === kind && capturesOf([one]).some((capture) => capture.name === name));
  if (step.kind === "item" && !isFrom("item", step.capture)) loses(`${spelt} does not keep the gaps between numbers`);
  if (step.kind === "item") return step;
  if (step.kind === "steps" && isFrom("deep", step.capture)) return { kind: "deep", capture: step.capture };
  if (step.kind === "steps") return { kind: "key", parts: [{ kind: "any", capture: step.capture }] };
  const uses = usesOf(step);
  if (uses.some(({ capture }) => isFrom("deep", capture))) loses(`${spelt} does not keep where each step ends`);
  if (uses.length > 1 && !pattern.some((one) => spellSteps([one]) === spelt))
    loses(`${spelt} does not keep where one capture ends`);
  return {
    kind: "key",
    parts: step.parts.map((part): KeyPart => (part.kind === "text" ? part : { kind: "any", capture: part.capture })),
  };
}

function inverseOf({ name, args = [] }: Transform, { transforms = {} }: CompileOptions): Transform {
  const isKnown = Object.hasOwn(inverses, name) && !Object.hasOwn(transforms, name);
  const inverse = isKnown ? inverses[name]?.(args) : undefined;
  return typeof inverse === "object" ? inverse : loses(inverse ?? `nothing undoes ${name}`);
}

function turn(flat: Flat, { options, schema }: Program): MapRule {
  const { rule, target, slot } = flat;
  if (rule.kind !== "map") return loses("it drops what it matches");
  const steps = flat.pattern.map(asTarget);
  // With a prefix, a field has another name in the result than in the rule.
  const mayHavePrefix = [...(schema?.index.values() ?? [])].some(
    ({ slug, statedPrefix }) => statedPrefix !== "" && slug === (fixedKey(target[0]) ?? slug),
  );
  if (!slot && mayHavePrefix) loses("a field's name does not show whether the key had its section's prefix");
  const written = slot ? target.with(1, { kind: "key", parts: [{ kind: "text", text: slot.name }] }) : target;
  const pattern = written.map((step) => asPattern(step, flat));
  const [captured, used] = [flat.pattern, pattern].map(capturesOf) as [
    ReturnType<typeof capturesOf>,
    ReturnType<typeof capturesOf>,
  ];
  for (const { name } of captured) {
    if (captured.filter((other) => other.name === name).length > 1) loses(`the outer <${name}> is not kept`);
    const count = used.filter((other) => other.name === name).length;
    if (count !== 1) loses(count === 0 ? `the target does not keep <${name}>` : `the target has <${name}> twice`);
  }
  const isBlurred =
    used.filter(({ isDeep }) => isDeep).length > 1 || (pattern.at(-1)?.kind === "deep" && !flat.catchAll);
  if (isBlurred) loses("the target does not show where the captured steps end");
  if (steps[0]?.kind === "item") loses("a target cannot start with an item");
  const transforms = rule.transforms?.map((transform) => inverseOf(transform, options)).reverse();
  return inPlaceOf(rule, defined({ kind: "map", pattern, target: { steps }, transforms, required: rule.required }));
}

const shape = (steps: readonly (PatternStep | TargetStep)[]): string =>
  JSON.stringify(steps, (name, value) => (name === "capture" ? undefined : value));

/** The first list that a rule takes items from, and the one that it puts them in. */
function listsOf({ pattern, target }: Flat): [from: string, to: string] | undefined {
  const [from, to] = [pattern, target].map((steps) => steps.findIndex(({ kind }) => kind === "item")) as [
    number,
    number,
  ];
  const isWhole = from === pattern.length - 1;
  return from < 0 || to < 0 || isWhole ? undefined : [shape(pattern.slice(0, from)), shape(target.slice(0, to))];
}

export interface Reversed extends CompileOptions {
  rules: RuleSet;
  guard: Guard;
}

/** Reverses these rules of a program. */
export function reverse(flats: readonly Flat[], program: Program): Reversed {
  const diagnostics: Diagnostic[] = [];
  const refuse = (flat: Flat, why: string, other?: Flat): void => {
    diagnostics.push(
      error("not-reversible", `${ruleOrigin(flat).text} cannot be reversed: ${why}`, {
        ...originOf(flat.rule),
        related: other && [aboutRule(other, "the other is")],
        hint: "write rules of their own for the way back, or restore the old file",
      }),
    );
  };
  const forward = new Map<MapRule, Flat>();
  const [writers, sources, lists] = [new Map<string, Flat>(), new Set<string>(), new Map<string, Flat>()];
  for (const flat of flats.filter(({ rule }) => rule.kind === "map" || rule.kind === "ignore")) {
    const rule = attempt(() => turn(flat, program));
    if (rule instanceof Mismatch) {
      refuse(flat, rule.expected);
      continue;
    }
    const [from = "", to] = listsOf(flat) ?? [];
    const [rival, sibling = flat] = [writers.get(shape(rule.pattern)), lists.get(from)];
    if (rival) refuse(flat, "another rule has the same target", rival);
    else if (listsOf(sibling)?.[1] !== to) refuse(flat, "another rule takes the same items to another list", sibling);
    // Of a value that was copied, the first copy goes back, and the guard sees that the others agree.
    if (sources.has(shape(flat.pattern))) rule.fallback = true;
    writers.set(shape(rule.pattern), flat);
    sources.add(shape(flat.pattern));
    if (to !== undefined) lists.set(from, sibling);
    forward.set(rule, flat);
  }
  throwIfErrors(diagnostics);
  const rules = defined({ dotted: program.rules.dotted, rules: [...forward.keys()] });
  return { rules, transforms: ownInverses, guard: guardFor(forward, program) };
}
