// What the sources that go by flags' names share: command lines, commander programs, forms and queries.

import { type Diagnostic, error } from "../../diagnostics/diagnostic.js";
import { addTo } from "../../diagnostics/groups.js";
import { listOf, mapOf, type Written } from "../../formats/value.js";
import { toEntries, toItems } from "../../schema/lists.js";
import { attempt, Mismatch } from "../../schema/mismatch.js";
import { flagNames, indexNames, type Name } from "../../schema/names.js";
import type { Slot } from "../../schema/slot.js";
import { CONTROL_SECTION, type Session } from "../session.js";
import type { Entry, Provenance } from "../source.js";

export interface FlagTable {
  long: Map<string, Name>;
  /** `no-NAME` for each boolean, unless that is a field's own flag. */
  negated: Map<string, Name>;
  short: Map<string, Name>;
  positional: Slot[];
}

export const takesMany = ({ type }: Slot): boolean => type.shape === "list" || type.shape === "map";

export function flagTable(slots: readonly Slot[], diagnostics: Diagnostic[]): FlagTable {
  const flagged = slots.filter(({ field }) => field.flag !== false);
  const long = indexNames(flagged.flatMap(flagNames), (text) => `the flag --${text}`, "flag", diagnostics);
  for (const slot of flagged) if (!long.has(slot.key)) long.set(slot.key, { text: slot.key, slot });
  const negated = [...long.values()].filter(({ slot, text }) => slot.field.type === "bool" && !long.has(`no-${text}`));
  const positional = slots.filter(({ field }) => field.positional);
  const greedy = positional.slice(0, -1).find(takesMany);
  if (greedy) {
    const message = `${greedy.key} takes all the arguments, and leaves none for ${positional.at(-1)?.key}`;
    diagnostics.push(error("invalid-schema", message, { hint: "make it the last positional field" }));
  }
  const short = flagged.flatMap((slot) => (slot.field.shortFlag ? [{ text: slot.field.shortFlag, slot }] : []));
  return {
    long,
    negated: new Map(negated.map((name) => [`no-${name.text}`, name])),
    short: indexNames(short, (text) => `the flag -${text}`, "shortFlag", diagnostics),
    positional,
  };
}

/** One use of a flag. `isLiteral` text is one item, and is not split at commas. */
export interface Given {
  name: Name;
  shown: string;
  text: string;
  isLiteral?: boolean;
}

/** The uses of a list's or map's flag add up. Of any other flag the last one counts, though each must be valid. */
export function entriesOfFlags(
  session: Session,
  source: string,
  given: readonly Given[],
  accepts: (slot: Slot) => boolean,
): Entry[] {
  const context = { textual: true };
  const entryOf = ({ name, shown }: Given, written: Written): Entry => ({
    slot: name.slot,
    written,
    context,
    origin: (): Provenance => ({ source, flag: shown }),
  });
  const uses = new Map<Slot, Given[]>();
  // A deprecated name yields to the others.
  for (const one of given.toSorted((a, b) => Number(!a.name.deprecated) - Number(!b.name.deprecated))) {
    const { slot } = one.name;
    if (!accepts(slot)) continue;
    session.used(one.name, one.shown, (one.shown.startsWith("-") ? "--" : "") + flagNames(slot)[0]?.text);
    addTo(uses, slot, one);
  }
  return [...uses].flatMap(([slot, all]) => {
    if (!takesMany(slot) || all.every(({ text }) => text === "")) return all.map((one) => entryOf(one, one.text));
    const items = ({ text, isLiteral }: Given): Written[] =>
      isLiteral || slot.section.slug === CONTROL_SECTION ? [text] : toItems(text, true);
    const joined = attempt(() =>
      slot.type.shape === "map" ? mapOf(all.flatMap(({ text }) => toEntries(text, true))) : listOf(all.flatMap(items)),
    );
    // Given one by one, the faulty use is reported like any other value.
    return joined instanceof Mismatch ? all.map((one) => entryOf(one, one.text)) : [entryOf(all[0] as Given, joined)];
  });
}

export function positionalGiven(slot: Slot, text: string): Given {
  return { name: { text: slot.name, slot }, shown: `<${slot.name}>`, text, isLiteral: true };
}
