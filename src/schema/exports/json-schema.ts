import { defined } from "../../diagnostics/diagnostic.js";
import { checkOptions } from "../../diagnostics/usage.js";
import { bare, isContainer, type Value, type ValueMap } from "../../formats/value.js";
import { keyNames } from "../names.js";
import { checkSchema, type Schema, type Sections } from "../schema.js";
import type { Slot } from "../slot.js";
import { BOUNDS } from "../types.js";
import { statedDefault } from "./notes.js";

type Keywords = Record<string, unknown>;

const BOUND_NAMES = {
  min: "minimum",
  max: "maximum",
  exclusiveMin: "exclusiveMinimum",
  exclusiveMax: "exclusiveMaximum",
};

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Validators compile a pattern with the flag u alone, so one that needs anything else is left out. */
function portable(pattern: string | RegExp | undefined): string | undefined {
  if (pattern === undefined || (pattern instanceof RegExp && /[imsv]/.test(pattern.flags))) return undefined;
  const source = pattern instanceof RegExp ? pattern.source : pattern;
  try {
    return new RegExp(source, "u") && source;
  } catch {
    return undefined;
  }
}

/** JSON has no place for an infinity, and JavaScript's none for a long integer. */
function fitsJson(value: Value | undefined): boolean {
  if (isContainer(value)) return Object.values(value).every(fitsJson);
  return typeof value === "bigint"
    ? Number.isSafeInteger(Number(value))
    : typeof value !== "number" || Number.isFinite(value);
}

/** A strict validator wants each required key declared beside the requirement. */
function requiring(keys: readonly string[], each: Keywords | true = true): Keywords {
  const required = [...new Set(keys)];
  return required.length > 0 ? { properties: Object.fromEntries(required.map((key) => [key, each])), required } : {};
}

/** One keyword can be given once, so further ones go under `allOf`. */
function every(keyword: string, values: readonly unknown[]): Keywords {
  const [first, ...more] = values.filter((value) => value !== undefined);
  return { [keyword]: first, allOf: more.length > 0 ? more.map((value) => ({ [keyword]: value })) : undefined };
}

function lengths({ minLength, maxLength, required }: Slot["field"], what: "Length" | "Items" | "Properties"): Keywords {
  return {
    [`min${what}`]: minLength ?? (required && what !== "Properties" ? 1 : undefined),
    [`max${what}`]: maxLength,
  };
}

function itemOf({ field, type, bounds, secret }: Slot): Keywords {
  const { pattern, startsWith, endsWith, contains, choices, port } = field;
  if (/duration|size/.test(field.type))
    return field.unit
      ? { anyOf: [{ type: "string" }, { type: "number" }] }
      : field.type === "size"
        ? { anyOf: [{ type: "string" }, { type: "integer" }] }
        : { anyOf: [{ type: "string" }, { const: 0 }] };
  // The checks of these are for what the text stands for.
  if (type.late) return { type: "string" };
  const stated = BOUNDS.flatMap((name) =>
    bounds[name] !== undefined && Number.isFinite(Number(bare(bounds[name])))
      ? [[BOUND_NAMES[name], Number(bare(bounds[name]))]]
      : [],
  );
  const limits: Record<string, number> = Object.fromEntries(stated);
  const within = type.shape === "one" ? [contains ?? []].flat().map((text) => escaped(String(text))) : [];
  return defined({
    type: type.json,
    enum: secret || !choices ? undefined : [...new Set(choices)],
    ...limits,
    ...(port && { minimum: Math.max(1, limits.minimum ?? 1), maximum: Math.min(65_535, limits.maximum ?? 65_535) }),
    ...every("pattern", [
      portable(pattern),
      startsWith && `^${escaped(startsWith)}`,
      endsWith && `${escaped(endsWith)}$`,
      ...within,
    ]),
  });
}

function keywordsOf(slot: Slot): Keywords {
  const { field, type } = slot;
  const item = itemOf(slot);
  const own = type.readsFiles ? ({} as Slot["field"]) : field;
  if (type.shape === "list") {
    const members = [own.contains ?? []].flat().map((member) => ({
      const: bare(type.item(member as Value, field, { textual: false })),
    }));
    // What merges is checked when it is whole, and a file may hold only a part.
    return {
      type: "array",
      items: item,
      ...(field.merge !== "append" && { ...lengths(own, "Items"), ...every("contains", members) }),
    };
  }
  const keyed = field.merge !== "deep" && {
    ...lengths(own, "Properties"),
    ...requiring([own.requiredKeys ?? []].flat(), item),
  };
  if (type.shape === "map") return { type: "object", additionalProperties: item, ...keyed };
  return item.type === "string" && !type.late ? { ...item, ...lengths(field, "Length") } : item;
}

function propertiesOf(slots: Iterable<Slot>): Keywords {
  return Object.fromEntries(
    [...slots].flatMap((slot) =>
      keyNames(slot).map(({ text, deprecated = slot.field.deprecated }) => [
        text,
        defined({
          description: text === slot.name ? slot.field.help : `Another name for ${slot.name}.`,
          ...keywordsOf(slot),
          default: [statedDefault(slot)].find(fitsJson),
          writeOnly: slot.secret || undefined,
          deprecated: deprecated ? true : undefined,
        }),
      ]),
    ),
  );
}

/**
 * A JSON Schema (draft 7) for config files in the section/field layout. With `partial` it requires no field, for a file
 * that is only one of the sources. It holds no secret's default.
 */
export function toJsonSchema<S extends Sections>(schema: Schema<S>, options: { partial?: boolean } = {}): ValueMap {
  checkSchema(schema);
  checkOptions("toJsonSchema", options, ["partial"]);
  const { partial = false } = options;
  const needed = (slots: Iterable<Slot>): string[] =>
    [...slots]
      .filter(({ field, default: value }) => !partial && field.required && value === undefined && !field.aliases)
      .map(({ name }) => name);
  const object = (properties: Keywords, required: string[]): Keywords => ({
    type: "object",
    properties,
    required: required.length > 0 ? required : undefined,
    additionalProperties: false,
  });
  // The fields of the section `default` stand at the top of a file.
  const top = [...(schema.index.get("default")?.slots.values() ?? [])];
  const sections = [...schema.index.values()].map(({ slug, slots }) => ({
    slug,
    slots,
    required: slug === "default" ? [] : needed(slots.values()),
  }));
  const properties = Object.fromEntries(
    sections.map(({ slug, slots, required }) => {
      const { name: title, description } = schema.sections[slug] ?? {};
      return [slug, { title, description, ...object(propertiesOf(slots.values()), required) }];
    }),
  );
  const whole = {
    $schema: "http://json-schema.org/draft-07/schema#",
    ...object(
      { $schema: { type: "string" }, ...propertiesOf(top), ...properties },
      sections.filter(({ required }) => required.length > 0).map(({ slug }) => slug),
    ),
    allOf:
      needed(top).length > 0
        ? needed(top).map((name) => ({
            anyOf: [requiring([name]), requiring(["default"], { type: "object", ...requiring([name]) })],
          }))
        : undefined,
  };
  return JSON.parse(JSON.stringify(whole, (_, value: Value) => (typeof value === "bigint" ? Number(value) : value)));
}
