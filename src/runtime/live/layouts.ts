// Where a file keeps each field: by section, as a variable, or where rules find it.
import { type Diagnostic, error } from "../../diagnostics/diagnostic.js";
import { collect, throwIfErrors } from "../../diagnostics/error.js";
import type { Path } from "../../diagnostics/path.js";
import type { Document } from "../../formats/document.js";
import { formats } from "../../formats/table.js";
import { bare, getIn, isMap, type ValueMap, type Written } from "../../formats/value.js";
import { dottedKey } from "../../formats/writers/properties.js";
import type { Flat } from "../../mapper/compile.js";
import { Input } from "../../mapper/input.js";
import { Mapper } from "../../mapper/mapper.js";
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
        slots.map((slot) => [slot, [present(slot, document)].map((path) => path && getIn(document.value, path))[0]]),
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
  return byPaths(schema, (slot) => variableNames(slot, prefix).map(({ text }) => [text]));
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
      const [only] = sources;
      // A value that stands in one place is changed there, however the pattern came to it.
      if (only?.path.length === 2 && !only.write.match.emptyListAt) {
        const { rule, place } = only.write.match;
        const step = { kind: "key" as const, parts: [{ kind: "text" as const, text: "v" }] };
        const path = input.writtenPath(place);
        const alone: Flat = { ...rule, pattern: [step], target: [step], slot: undefined, catchAll: false };
        const isBare = typeof place.value !== "string" || typeof bare(plain) === "string";
        for (const flat of variantsOf(alone, isBare)) {
          for (const amount of amountsFor(flat, slot, plain)) {
            const value = collect(faults, () => backwards(flat, { v: bare(amount) }))?.[0]?.write.value;
            if (value !== undefined) yield* formsOf(document, path, slot, value).map((form) => [{ path, value: form }]);
          }
        }
      }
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
      const removals = sources
        .map(({ write }): Edit => ({ path: input.writtenPath(write.match.place), value: undefined }))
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
