// Drafts rules from a document onto a schema, by likeness of names and types.
import { isMap } from "../../formats/value.js";
import type { MapRule, RuleSet, Transform } from "../../grammar/tree.js";
import { attempt, Mismatch } from "../../schema/mismatch.js";
import type { Schema } from "../../schema/schema.js";
import type { Slot } from "../../schema/slot.js";
import { isUnset, toPlain } from "../../schema/types.js";
import type { Input } from "../input.js";
import type { Place } from "../place.js";
import { literalRule } from "./candidates.js";
import { call, convert } from "./conversions.js";
import { likeness, type Name, nameFrom } from "./likeness.js";
import { nest } from "./nest.js";
import { highest, isLeaf, listing, membersOf, namesIn } from "./places.js";

const [SURE, PLAUSIBLE] = [0.85, 0.42];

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

interface Fit {
  place: Place;
  slot: Slot;
  transforms: Transform[];
  score: number;
}

function* mapsAndLeaves(top: Place): Generator<Place> {
  for (const member of membersOf(top)) {
    yield member;
    if (isMap(member.value)) yield* mapsAndLeaves(member);
  }
}

function fitOf(place: Place, own: Name, slot: Slot, names: readonly Name[], input: Input): Fit[] {
  const { field, type } = slot;
  if (isMap(place.value) && type.shape !== "map" && type.shape !== "any") return [];
  const unit = UNITS[field.type]?.find(([word]) => word.test(own.last.at(-1) ?? ""))?.[1];
  const name = unit ? { last: own.last.slice(0, -1), all: own.all.filter((word) => word !== own.last.at(-1)) } : own;
  const score = Math.max(...names.map((other) => likeness(name, other)));
  if (score < PLAUSIBLE) return [];
  const first = unit ? [call("unit", unit)] : [];
  const transforms = [first, ...(field.choices ? [[call("lower")], [call("upper")]] : [])].find((pipeline) => {
    const value = convert({ transforms: pipeline, cost: 0, suits: () => true }, place.written, input.textual);
    return (
      value === null ||
      (value !== undefined &&
        (isUnset(value, field, input) || !(attempt(() => toPlain(value, field, input)) instanceof Mismatch)))
    );
  });
  return transforms ? [{ place, slot, transforms, score }] : [];
}

export function draft(input: Input, schema: Schema): RuleSet {
  const fields = schema.slots.map((slot) => {
    const { name, section, field } = slot;
    const names = [
      name,
      name.slice(section.statedPrefix.length),
      ...(field.aliases ?? []).map((alias) => (typeof alias === "string" ? alias : alias.name)),
    ];
    return { slot, names: names.map((one) => nameFrom(section.slug === "default" ? [one] : [section.slug, one])) };
  });
  const places = [...mapsAndLeaves(input.root)];
  const fits = places.flatMap((place) => {
    const name = nameFrom(place.path);
    // A key that stands alone on its line may be a pasted secret, which no rule may spell out on a guess.
    return fields
      .flatMap(({ slot, names }) => fitOf(place, name, slot, names, input))
      .filter(({ score }) => score >= SURE || input.site(place).path !== undefined);
  });
  const [chosen, entered, written] = [new Map<Place, MapRule>(), new Set<Place>(), new Set<Slot>()];
  for (const { place, slot, transforms, score } of fits.sort((a, b) => b.score - a.score)) {
    if (written.has(slot) || entered.has(place) || place.trail().some((above) => chosen.has(above))) continue;
    written.add(slot);
    for (const above of place.trail()) entered.add(above);
    chosen.set(place, {
      ...literalRule(place, [slot.section.slug, slot.name]),
      ...(transforms.length > 0 && { transforms }),
      ...(score < SURE && { comments: { beside: " guess: the names are only alike" } }),
    });
  }
  const left = highest(input.root, (place) => !entered.has(place) || chosen.has(place) || isLeaf(place)).filter(
    (place) => !chosen.has(place),
  );
  const below = [
    ...listing("Unexplained: no field was found for these keys.", namesIn(input, left)),
    ...listing(
      "No key was found for these fields.",
      schema.slots
        .filter((slot) => !written.has(slot))
        .map(({ key, field }) => (field.required ? `${key} (required)` : key)),
    ),
  ];
  return {
    rules: nest(places.flatMap((place) => chosen.get(place) ?? [])),
    ...(below.length > 0 && { comments: { below } }),
  };
}
