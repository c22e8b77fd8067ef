// Where a file keeps each field: by section, as a variable, or where rules find it.
import { type Diagnostic, error, locationOf } from "../../diagnostics/diagnostic.js";
import { collect, throwIfErrors } from "../../diagnostics/error.js";
import type { Path } from "../../diagnostics/path.js";
import type { Document } from "../../formats/document.js";
import { formats } from "../../formats/table.js";
import { bare, getIn, isMap, itemsOf, listOf, type Value, type ValueMap, type Written } from "../../formats/value.js";
import { dottedKey } from "../../formats/writers/properties.js";
import type { Flat } from "../../mapper/compile.js";
import { ruleOrigin } from "../../mapper/findings.js";
import { Input } from "../../mapper/input.js";
import { Mapper } from "../../mapper/mapper.js";
import type { Match } from "../../mapper/matches.js";
import type { Placed } from "../../mapper/output.js";
import { RETYPES } from "../../mapper/reverse/inverses.js";
import { reverse } from "../../mapper/reverse/reverse.js";
import { Run } from "../../mapper/run.js";
import { fixedKey } from "../../mapper/target.js";
import { argumentText } from "../../mapper/transforms.js";
import { fitField } from "../../schema/as-text.js";
import { attempt } from "../../schema/mismatch.js";
import { keyNames, variableNames } from "../../schema/names.js";
import type { Schema } from "../../schema/schema.js";
import type { Slot } from "../../schema/slot.js";
import { realise } from "../../schema/types.js";
import { detailsOf } from "../describe.js";

/** Sets the value at a path as the file spells it, or removes it. */
export interface Edit {
  path: Path;
  value: Written | undefined;
}

export interface Layout {
  read(document: Document): { fields: Map<Slot, Written | undefined>; textual: boolean };
  /** Ways to write a field, the likeliest first. What stands against one goes into `faults`. */
  propose(document: Document, slot: Slot, plain: Written, faults: Diagnostic[]): Iterable<Edit[]>;
}

const spelt = ({ format }: Document, path: Path): Path => (formats[format].dotted ? [dottedKey(path)] : path);

/** A list stays a repeated key where it was one. */
function formsOf(document: Document, path: Path, slot: Slot, plain: Written): Written[] {
  return [...(Array.isArray(getIn(document.value, path)) ? [plain] : []), fitField(plain, slot, document.format)];
}

/** `pathsOf` gives the places at which a field may stand, and first the one for a field that the file lacks. */
function byPaths({ slots }: Schema, pathsOf: (slot: Slot, document: Document) => Path[]): Layout {
  const present = (slot: Slot, document: Document): Path | undefined =>
    pathsOf(slot, document)
      .map((path) => spelt(document, path))
      .find((path) => getIn(document.value, path) !== undefined);
  return {
    read: (document) => ({
      fields: new Map(
        slots.map((slot) => {
          const path = present(slot, document);
          return [slot, path && getIn(document.value, path)];
        }),
      ),
      textual: new Input(document, false).textual,
    }),
    propose(document, slot, plain) {
      const [usual] = pathsOf(slot, document);
      const path = present(slot, document) ?? (usual && spelt(document, usual));
      return path ? formsOf(document, path, slot, plain).map((value) => [{ path, value }]) : [];
    },
  };
}

export function sectionLayout(schema: Schema): Layout {
  return byPaths(schema, (slot, { value }) => {
    const { slug } = slot.section;
    const atTop = slug === "default" && !schema.index.has(slot.name) ? [[]] : [];
    const tops = isMap(getIn(value, [slug])) ? [[slug], ...atTop] : [...atTop, [slug]];
    return tops.flatMap((top) => keyNames(slot).map(({ text }) => [...top, text]));
  });
}

export function variableLayout(schema: Schema, prefix: string): Layout {
  const layout = byPaths(schema, (slot) => variableNames(slot, prefix).map(({ text }) => [text]));
  const names = new Set(schema.slots.flatMap((slot) => variableNames(slot, prefix).map(({ text }) => text)));
  return {
    ...layout,
    propose(document, slot, plain, faults) {
      const mounted = variableNames(slot, prefix)
        .map(({ text }) => `${text}_FILE`)
        .find((name) => !names.has(name) && getIn(document.value, [name]));
      if (!mounted) return layout.propose(document, slot, plain, faults);
      faults.push(
        error("collision", `${mounted} is set, so ${slot.key} cannot be saved beside it`, {
          ...locationOf(document.locate([mounted])),
          hint: "write the value into the file that it names, or remove this line",
        }),
      );
      return [];
    },
  };
}

/** The value, and before it the same amount in the unit that the rule adds. */
function amountsFor({ rule }: Flat, { field }: Slot, plain: Written): Written[] {
  const last = rule.kind === "map" ? rule.transforms?.at(-1) : undefined;
  const own = last?.name === "unit" && last.args?.[0] ? argumentText(last.args[0]) : undefined;
  const unit = own ?? field.unit;
  if (unit === undefined || plain === null || !/duration|size/.test(field.type)) return [plain];
  const amount = attempt(() => (realise(plain, field) as number) / (realise(`1${unit}`, field) as number));
  return typeof amount === "number" ? [own === undefined ? amount : `${amount}${unit}`, plain] : [plain];
}

export function legacyLayout(schema: Schema, { program }: Mapper): Layout {
  const run = (document: Document): Run => {
    const done = new Run(program, new Input(document, program.rules.dotted === true), { unmapped: "ignore" });
    throwIfErrors(done.diagnostics.filter(({ code }) => code !== "required-missing"));
    return done;
  };
  const backwards = (flat: Flat, data: ValueMap): Placed[] => {
    const { rules, transforms, guard } = reverse([flat], program);
    const optional = { ...rules, rules: rules.rules.map((rule) => ({ ...rule, required: undefined })) };
    return new Mapper({ rules: optional, diagnostics: [] }, { transforms }, undefined, guard).run(data).placed;
  };
  /** The rule with its transforms undone, and with none, which serves for such as `lower`. */
  const variantsOf = (flat: Flat, isBareFirst: boolean): Flat[] => {
    if (flat.rule.kind !== "map" || !flat.rule.transforms) return [flat];
    const without = { ...flat, pipeline: undefined, rule: { ...flat.rule, transforms: undefined } };
    return isBareFirst && RETYPES.test(flat.rule.transforms[0]?.name ?? "") ? [without, flat] : [flat, without];
  };
  /** What may stand at a match's place for its rule to give this value. */
  const originals = ({ rule, place }: Match, slot: Slot, plain: Written): Written[] => {
    const step = { kind: "key" as const, parts: [{ kind: "text" as const, text: "v" }] };
    const alone: Flat = { ...rule, pattern: [step], target: [step], slot: undefined, catchAll: false };
    const isBare = typeof place.value !== "string" || typeof bare(plain) === "string";
    return variantsOf(alone, isBare).flatMap((flat) =>
      amountsFor(flat, slot, plain).flatMap((amount) =>
        (collect([], () => backwards(flat, { v: bare(amount) })) ?? []).slice(0, 1).map(({ write }) => write.value),
      ),
    );
  };
  return {
    read(document) {
      const { value, input } = run(document);
      return {
        fields: new Map(schema.slots.map((slot) => [slot, getIn(value, [slot.section.slug, slot.name])])),
        textual: input.textual,
      };
    },
    *propose(document, slot, plain, faults) {
      const { placed, input } = run(document);
      const { slug } = slot.section;
      const sources = placed.filter(({ path }) => path[0] === slug && path[1] === slot.name);
      const stands = sources.flatMap(({ path, write, repeats }) =>
        [write, ...repeats].map(({ match }) => ({
          match,
          path: input.writtenPath(match.place),
          part: getIn(plain as Value, path.slice(2)),
          isWhole: path.length === 2,
        })),
      );
      // A value is changed in the places where it stands, however the patterns came to them.
      const choices = stands.map(({ match, path, part, isWhole }): Edit[] =>
        (part === undefined || match.emptyListAt ? [] : originals(match, slot, part))
          .flatMap((value) => (isWhole ? formsOf(document, path, slot, value) : [value]))
          .map((value) => ({ path, value })),
      );
      if (choices.every(({ length }) => length > 0)) {
        const rounds = choices.reduce((most, { length }) => Math.max(most, length), 0);
        for (let at = 0; at < rounds; at++) yield choices.map((own) => own[Math.min(at, own.length - 1)] as Edit);
      }
      // A list that is taken item by item, with none left over, may change its length.
      const [first] = stands;
      if (first && Array.isArray(plain)) {
        const path = typeof first.path.at(-1) === "number" ? first.path.slice(0, -1) : first.path;
        const items = itemsOf(plain).flatMap((item) => originals(first.match, slot, item).slice(0, 1));
        if ([getIn(document.value, path)].flat().length <= stands.length) yield [{ path, value: listOf(items) }];
      }
      const transformed = stands.find(({ match, isWhole }) => isWhole && match.rule.pipeline);
      if (transformed)
        faults.push(
          error("not-reversible", `no value was found that the rule's transforms turn into the new ${slot.key}`, {
            ...detailsOf({
              source: "file",
              ...input.site(transformed.match.place),
              rule: ruleOrigin(transformed.match.rule),
            }),
            hint: "set a value that the rule can give, or save to another file",
          }),
        );
      const mayWrite = ({ rule, target, slot: fixed }: Flat): boolean =>
        rule.kind === "map" &&
        (fixed
          ? fixed.key === slot.key
          : [slug, slot.name].every(
              (name, at) => (fixedKey(target[at]) ?? name) === name || target[0]?.kind === "steps",
            ));
      const writers = program.flats
        .filter(mayWrite)
        .sort((a, b) => Number(a.fallback) - Number(b.fallback) || Number(a.catchAll) - Number(b.catchAll));
      const removals = stands
        .map(({ path }): Edit => ({ path, value: undefined }))
        .filter(({ path }) => typeof path.at(-1) === "string");
      for (const flat of writers.flatMap((one) => variantsOf(one, true))) {
        for (const amount of amountsFor(flat, slot, plain)) {
          const writes = collect(faults, () => backwards(flat, { [slug]: { [slot.name]: bare(amount) } })) ?? [];
          const edits = writes.map(({ path, write }) => ({
            path: spelt(document, path),
            value: fitField(write.value, slot, document.format),
          }));
          if (edits.length > 0)
            yield [
              ...removals.filter(({ path }) => !edits.some((edit) => dottedKey(edit.path) === dottedKey(path))),
              ...edits,
            ];
        }
      }
      if (writers.length === 0)
        faults.push(
          error("not-reversible", `no rule gives ${slot.key} a place in this file`, {
            file: document.file,
            hint: "add a rule for it, or save to another file",
          }),
        );
    },
  };
}
