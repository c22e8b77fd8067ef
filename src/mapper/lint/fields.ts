// The fields of a schema that a target with captures can name.
import { spellSteps } from "../../grammar/spell.js";
import type { Schema } from "../../schema/schema.js";
import type { Slot } from "../../schema/slot.js";
import type { Flat } from "../compile.js";
import { slotNamed } from "../target.js";
import { instancesOf } from "./instance.js";
import { solve, type Template } from "./templates.js";

/** The names by which a target reaches a field: its own, and that without the section's prefix. */
export function namesOf(slot: Slot): string[] {
  const short = slot.name.slice(slot.section.statedPrefix.length);
  return [...new Set([slot.name, short])].filter((name) => slotNamed(slot.section, name) === slot);
}

/** Every text that a template spells has this in it, which is a quick way to rule most out. */
function longestText(template: Template): string {
  return template.reduce<string>(
    (most, part) => (typeof part === "string" && part.length > most.length ? part : most),
    "",
  );
}

/** Gives the fields that a rule can write. Rules that differ only in their literal keys share one answer. */
export function fieldFinder(schema: Schema): (rule: Flat) => readonly Slot[] {
  const named = schema.slots.flatMap((slot) => namesOf(slot).map((name) => ({ slug: slot.section.slug, name, slot })));
  const search = (rule: Flat): Slot[] => {
    const found = new Set<Slot>();
    for (const { target } of instancesOf(rule, "", 2)) {
      const [first, second] = target;
      if (first?.kind !== "key" || second?.kind !== "key") continue;
      const [inSlug, inName] = [longestText(first.template), longestText(second.template)];
      for (const { slug, name, slot } of named) {
        if (!name.includes(inName) || !slug.includes(inSlug) || found.has(slot)) continue;
        if (
          !solve(
            [
              [first.template, [slug]],
              [second.template, [name]],
            ],
            "x",
            { guesses: Number.POSITIVE_INFINITY },
          ).next().done
        )
          found.add(slot);
      }
    }
    return [...found];
  };
  const known = new Map<string, Slot[]>();
  return (rule) => {
    if (rule.slot) return [rule.slot];
    const open = rule.pattern.filter((step) => step.kind !== "key" || step.parts.some(({ kind }) => kind === "any"));
    const shape = `${spellSteps(open)} -> ${spellSteps(rule.target)}`;
    const slots = known.get(shape) ?? search(rule);
    known.set(shape, slots);
    return slots;
  };
}
