// A rule with each `**` fixed at some length, so that its pattern and target are both lists of plain steps.
import type { PatternStep, TargetPart } from "../../grammar/tree.js";
import type { Schema } from "../../schema/schema.js";
import type { Slot } from "../../schema/slot.js";
import { capturesOf, type Flat } from "../compile.js";
import { slotNamed, usesOf } from "../target.js";
import { solve, type Template, type Variable } from "./templates.js";

export type TargetTemplate = { kind: "key" | "item"; template: Template } | { kind: "append" };

export interface Instance {
  rule: Flat;
  /** The variables of each capture, by its position: one, or as many as a `**` has steps. */
  variables: Variable[][];
  target: TargetTemplate[];
}

const isIndex = (text: string): boolean => /^(?:0|[1-9]\d{0,2})$/.test(text);

/** What each capture of a step may be. */
function domainsOf(step: PatternStep): Variable["allows"][] {
  const isPart = step.kind === "key" && step.parts.length > 1;
  return capturesOf([step]).map(() => (step.kind === "item" ? isIndex : (text) => !isPart || text !== ""));
}

function instantiate(rule: Flat, side: string, lengths: ReadonlyMap<number, number>): Instance {
  const variables = rule.pattern
    .flatMap(domainsOf)
    .map((allows, at) =>
      Array.from({ length: lengths.get(at) ?? 1 }, (_, step) => ({ id: `${side}${at}.${step}`, allows })),
    );
  const used = ({ capture, filters }: Omit<TargetPart & { kind: "capture" }, "kind">): Variable[] =>
    (variables[rule.slots.get(capture) as number] ?? []).map((variable) => ({ ...variable, filters }));
  const target = rule.target.flatMap((step): TargetTemplate[] => {
    if (step.kind === "append") return [step];
    if (step.kind === "item")
      return [{ kind: "item", template: used(step).map((variable) => ({ ...variable, allows: isIndex })) }];
    if (step.kind === "steps") return used(step).map((variable) => ({ kind: "key", template: [variable] }));
    const template = step.parts.flatMap(
      (part): Template =>
        part.kind === "text"
          ? [part.text]
          : used(part).flatMap((variable, at) => (at > 0 ? [".", variable] : [variable])),
    );
    return template.length > 0 ? [{ kind: "key", template }] : [];
  });
  return { rule, variables, target };
}

const MOST_INSTANCES = 40;

export const sizeOf = ({ variables }: Instance): number => variables.flat().length;

/** The shortest first. A `**` that the target uses gets up to `longest` steps, and any other up to one. */
export function instancesOf(rule: Flat, side: string, longest: number): Instance[] {
  const used = new Set(rule.target.flatMap(usesOf).map(({ capture }) => rule.slots.get(capture)));
  let all = [new Map<number, number>()];
  for (const [at, { isDeep }] of capturesOf(rule.pattern).entries()) {
    const lengths = isDeep ? Array.from({ length: (used.has(at) ? longest : 1) + 1 }, (_, length) => length) : [];
    if (isDeep)
      all = lengths.flatMap((length) => all.map((others) => new Map(others).set(at, length))).slice(0, MOST_INSTANCES);
  }
  return all.map((lengths) => instantiate(rule, side, lengths)).sort((a, b) => sizeOf(a) - sizeOf(b));
}

/** The names by which a target reaches a field: its own, and that without the section's prefix. */
export function namesOf(slot: Slot): string[] {
  const short = slot.name.slice(slot.section.statedPrefix.length);
  return [...new Set([slot.name, short])].filter((name) => slotNamed(slot.section, name) === slot);
}

/** Whether a text has a template's fixed start and end, which is a quick way to rule most out. */
function mayFit(template: Template, text: string): boolean {
  const [first, last] = [template[0], template.at(-1)];
  return (typeof first !== "string" || text.startsWith(first)) && (typeof last !== "string" || text.endsWith(last));
}

/** The fields that a rule can write. */
export function slotsOf(rule: Flat, schema: Schema): Slot[] {
  if (rule.slot) return [rule.slot];
  const found = new Set<Slot>();
  for (const {
    target: [first, second],
  } of instancesOf(rule, "", 2)) {
    if (first?.kind !== "key" || second?.kind !== "key") continue;
    for (const { slug, slots, statedPrefix } of schema.index.values()) {
      for (const slot of mayFit(first.template, slug) ? slots.values() : []) {
        const names = statedPrefix === "" ? [slot.name] : namesOf(slot);
        const reaches = (name: string): boolean =>
          mayFit(second.template, name) &&
          !solve(
            [
              [first.template, [slug]],
              [second.template, [name]],
            ],
            "x",
          ).next().done;
        if (names.some(reaches)) found.add(slot);
      }
    }
  }
  return [...found];
}
