// Drafts rules from a document onto a schema, by likeness of names and types.
import { addTo } from "../../diagnostics/groups.js";
import { isMap, type Key, TEXT, textOf } from "../../formats/value.js";
import type { MapRule, RuleSet, Transform } from "../../grammar/tree.js";
import { attempt, Mismatch } from "../../schema/mismatch.js";
import type { Schema } from "../../schema/schema.js";
import type { SectionIndex, Slot } from "../../schema/slot.js";
import { isUnset, toPlain } from "../../schema/types.js";
import type { Input } from "../input.js";
import type { Place } from "../place.js";
import { literalRule } from "./candidates.js";
import { call, convert } from "./conversions.js";
import { affirmed, areOpposed, likeness, type Name, nameFrom, wordsOf } from "./likeness.js";
import { nest } from "./nest.js";
import { highest, isBare, isLeaf, listing, membersOf, namesIn } from "./places.js";

/** A faint likeness counts only where a neighbour has gone to the same section. */
const [SURE, PLAUSIBLE, FAINT] = [0.85, 0.42, 0.3];

/** A key's last word may be its unit, as in `timeout_ms`. */
const UNITS: Record<string, [word: RegExp, unit: string][]> = {
  duration: [
    [/^(?:ms|msec|milli|millisecond)$/, "ms"],
    [/^(?:s|sec|second)$/, "s"],
    [/^minute$/, "m"],
    [/^hour$/, "h"],
    [/^day$/, "d"],
  ],
  size: [
    [/^byte$/, "B"],
    [/^kb$/, "kB"],
    [/^kib$/, "KiB"],
    [/^mb$/, "MB"],
    [/^mib$/, "MiB"],
    [/^gb$/, "GB"],
    [/^gib$/, "GiB"],
  ],
};

const SAYS_NO = /^(?:off|no|none|never|false|disabled?)$/i;
const YES_OR_NO = /^(?:true|false|yes|no|on|off)$/i;

/** A key that could feed a field. */
interface Source {
  place: Place;
  /** For a key of a list's items: that key in each of them. Else `place` alone. */
  all: Place[];
  name: Name;
  /** What it shares with its neighbours: their map, or at the top their first word. */
  group: Place | string | undefined;
}

interface Fit {
  source: Source;
  slot: Slot;
  /** Undefined if the value does not suit the field. */
  transforms: Transform[] | undefined;
  score: number;
  doubts: string[];
}

const isInItem = ({ parent }: Place): boolean => typeof parent?.key === "number";

function sourceOf(all: Place[]): Source {
  const [place] = all as [Place];
  const name = nameFrom(place.path);
  return { place, all, name, group: place.parent?.parent ? place.parent : name.all.slice(0, -1)[0] };
}

function* sourcesBelow(top: Place): Generator<Source> {
  for (const place of membersOf(top)) {
    // A pattern that ends at a map with a text gets only the text.
    if (place.content === place) yield sourceOf([place]);
    if (isMap(place.value)) yield* sourcesBelow(place);
    else {
      const columns = new Map<Key, Place[]>();
      for (const cell of membersOf(place).flatMap((item) => (isMap(item.value) ? membersOf(item) : [])))
        addTo(columns, cell.key, cell);
      for (const all of columns.values()) yield sourceOf(all);
    }
  }
}

/** The ways to make a value one of a field's choices. A table holds words of the schema, and none of the file. */
function toChoices(choices: readonly string[], { written }: Place): Transform[][] {
  const [no, yes] = [true, false].map((wanted) => choices.find((choice) => SAYS_NO.test(choice) === wanted));
  const ways = [[call("lower")], [call("upper")]];
  if (choices.length !== 2 || !yes || !no || !YES_OR_NO.test(textOf(written) ?? "")) return ways;
  const args = [
    { key: "true", value: yes },
    { key: "false", value: no },
  ];
  return [...ways, [call("bool"), { name: "lookup", args }]];
}

function suits(place: Place, transforms: Transform[], slot: Slot, input: Input): boolean {
  const { field, type } = slot;
  const value = convert({ transforms, cost: 0, suits: () => true }, input.take(place), input.textual);
  if (value === undefined) return false;
  if (isInItem(place)) return !(attempt(() => type.item(value, field, input)) instanceof Mismatch);
  return (
    value === null || isUnset(value, field, input) || !(attempt(() => toPlain(value, field, input)) instanceof Mismatch)
  );
}

function withoutLastWord({ last, all }: Name): Name {
  const rest = all.filter((word) => word !== last.at(-1));
  return { last: last.length > 1 ? last.slice(0, -1) : rest.slice(-1), all: rest };
}

/** A field's name of several words may be spread over steps, as `send-buffer` is in `socket.send.buffer`. */
function fitness(key: Name, field: Name): number {
  const spread =
    field.last.length > key.last.length ? likeness({ ...key, last: key.all.slice(-field.last.length) }, field) : 0;
  return Math.max(likeness(key, field), Math.min(spread, SURE - 0.01));
}

function fitOf(source: Source, slot: Slot, names: readonly Name[], input: Input): Fit[] {
  const { place, all, name: own } = source;
  const { field, type } = slot;
  if (isMap(place.value) && type.shape !== "map" && type.shape !== "any") return [];
  if (isInItem(place) && type.shape !== "list") return [];
  const unit = UNITS[field.type]?.find(([word]) => word.test(own.last.at(-1) ?? ""))?.[1];
  const name = unit ? withoutLastWord(own) : own;
  const negates = field.type === "bool" && areOpposed(name, names[0] as Name);
  const score = Math.max(
    ...names.map((other) => (negates ? fitness(affirmed(name), affirmed(other)) : fitness(name, other))),
  );
  if (score < FAINT) return [];
  const first = unit ? [call("unit", unit)] : negates ? [call("not")] : [];
  const seconds = [call("unit", "s")];
  const others = field.choices ? toChoices(field.choices, place) : field.type === "duration" ? [seconds] : [];
  const transforms = [first, ...others].find((pipeline) => all.every((one) => suits(one, pipeline, slot, input)));
  const doubts = [
    ...(score < SURE ? ["the names are only alike"] : []),
    ...(transforms === seconds ? ["the unit is not stated"] : []),
    ...(transforms?.at(-1)?.name === "lookup" ? ["the field has other words for yes and no"] : []),
  ];
  return isBare(input, place) && doubts.length > 0 ? [] : [{ source, slot, transforms, score, doubts }];
}

function ruleFor({ source: { place }, slot, transforms = [], doubts }: Fit): MapRule {
  const { pattern, target } = literalRule(place, [slot.section.slug, slot.name]);
  return {
    kind: "map",
    pattern: isInItem(place)
      ? pattern.with(-2, { kind: "item" })
      : place.key === TEXT && pattern.length > 1
        ? pattern.slice(0, -1)
        : pattern,
    target: isInItem(place) ? { steps: [...target.steps, { kind: "append" }] } : target,
    ...(transforms.length > 0 && { transforms }),
    ...(doubts.length > 0 && { comments: { beside: ` guess: ${doubts.join("; ")}` } }),
  };
}

/** A key that starts with the name of one section, as `DB_PORT` does, is no guess for another. */
function fitsOf(sources: readonly Source[], schema: Schema, input: Input): Fit[] {
  const fields = schema.slots.map((slot) => {
    const { name, section, field } = slot;
    const names = [
      name,
      ...(name.startsWith(section.statedPrefix) ? [name.slice(section.statedPrefix.length)] : []),
      ...(field.aliases ?? []).map((alias) => (typeof alias === "string" ? alias : alias.name)),
    ];
    return { slot, names: names.map((one) => nameFrom(section.slug === "default" ? [one] : [section.slug, one])) };
  });
  const slugs = new Map([...schema.index.values()].map((section) => [section, wordsOf(section.slug)]));
  return sources.flatMap((source) => {
    const { all } = source.name;
    const homes = [...slugs].filter(
      ([, slug]) => slug.length < all.length && slug.every((word, at) => word === all[at]),
    );
    return fields.flatMap(({ slot, names }) => {
      const isForeign = homes.length > 0 && !homes.some(([section]) => section === slot.section);
      return fitOf(source, slot, names, input).filter(({ score }) => !isForeign || score >= SURE);
    });
  });
}

export function draft(input: Input, schema: Schema): RuleSet {
  const sources = [...sourcesBelow(input.root)];
  const fits = fitsOf(sources, schema, input).sort((a, b) => b.score - a.score);
  const [chosen, entered, written] = [new Map<Place, Fit>(), new Set<Place>(), new Set<Slot>()];
  const isOpen = ({ source: { place }, slot }: Fit): boolean =>
    !written.has(slot) && !entered.has(place) && !place.trail().some((above) => chosen.has(above));
  /** The sections to which each group of keys has given values. */
  const company = new Map<Source["group"], SectionIndex[]>();
  const weight = ({ source, slot, score }: Fit): number => {
    const sections = source.group === undefined ? [] : (company.get(source.group) ?? []);
    const same = sections.filter((section) => section === slot.section).length;
    return score + (same === 0 ? -0.05 * Math.sign(sections.length) : 0.1 + 0.01 * Math.min(same, 5));
  };
  for (let open = fits.filter((fit) => fit.transforms); open.length > 0; open = open.filter(isOpen)) {
    const fit = open.reduce((best, other) => (weight(other) > weight(best) ? other : best));
    if (weight(fit) < PLAUSIBLE) break;
    const { source, slot } = fit;
    written.add(slot);
    for (const place of source.all) {
      chosen.set(place, fit);
      for (const above of place.trail()) entered.add(above);
    }
    addTo(company, source.group, slot.section);
  }

  const left = highest(input.root, (place) => !entered.has(place) || chosen.has(place) || isLeaf(place)).filter(
    (place) => !entered.has(place),
  );
  const unsuited = fits.filter((fit) => !fit.transforms && fit.score >= SURE && isOpen(fit));
  const below = [
    ...listing(
      "Unexplained: the names agree, but the field does not take the value.",
      unsuited.map(({ source, slot }) => `${namesIn(input, [source.place])} -> ${slot.key}`),
    ),
    ...listing(
      "Unexplained: no field was found for these keys.",
      namesIn(
        input,
        left.filter((place) => !unsuited.some(({ source }) => source.place === place)),
      ),
    ),
    ...listing(
      "No key was found for these fields.",
      schema.slots
        .filter((slot) => !written.has(slot))
        .map(({ key, field }) => (field.required ? `${key} (required)` : key)),
    ),
  ];
  return {
    rules: nest(sources.flatMap(({ place }) => chosen.get(place) ?? []).map(ruleFor)),
    ...(below.length > 0 && { comments: { below } }),
  };
}
