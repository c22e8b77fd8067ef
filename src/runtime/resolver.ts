// One run of the resolver: read the sources, layer their values, then check what they come to.
import { type Diagnostic, locationOf, type Related, warning } from "../diagnostics/diagnostic.js";
import { ConfigError, collect, throwIfErrors, withinStack } from "../diagnostics/error.js";
import { isContainer, type Value } from "../formats/value.js";
import { attempt, Mismatch } from "../schema/mismatch.js";
import { flagNames, variableNames } from "../schema/names.js";
import type { Slot } from "../schema/slot.js";
import { isUnset, realise, toPlain } from "../schema/types.js";
import type { Validator } from "../schema/validator.js";
import { Config } from "./config.js";
import { describeOrigin, detailsOf, subjectOf } from "./describe.js";
import { withoutSecrets } from "./secrets.js";
import type { Session } from "./session.js";
import { type Layer, Setting } from "./setting.js";
import type { Behaviour, Entry, SourceContext, Steps } from "./source.js";
import { discreetly, objectionsOf } from "./validate.js";

/** The faults that keep a source from giving what it holds, though they are in no file. */
const LOSSES = ["source-failed", "unreadable-file", "collision", "unknown-profile"];

function freeze<T>(value: T): T {
  if (isContainer(value) && !Object.isFrozen(value))
    for (const member of Object.values(Object.freeze(value))) freeze(member);
  return value;
}

function isBlank(value: unknown): boolean {
  return (
    value === undefined ||
    (typeof value === "string" && value.trim() === "") ||
    (Array.isArray(value) && value.length === 0)
  );
}

export class Resolver {
  readonly #settings: Map<Slot, Setting>;
  readonly #values = new Map<Slot, unknown>();
  /** A source could not be read, so a field that seems to be missing may not be. */
  #isIncomplete = false;

  constructor(readonly session: Session) {
    this.#settings = new Map(session.schema.slots.map((slot) => [slot, new Setting(slot)]));
  }

  *run(): Steps<Config> {
    const { session } = this;
    const { parts, schema, diagnostics } = session;
    // Flags and variables choose files, and all three choose the profile, wherever each stands in the list.
    for (const stage of [0, 1, 2]) for (const part of parts) if (part.stage === stage) yield* this.#read(part);
    for (const part of parts) {
      if (part.stage === undefined) yield* this.#read(part);
      this.#apply(part, session.entries.get(part) ?? []);
    }
    for (const setting of this.#settings.values()) this.#realise(setting);
    for (const setting of this.#settings.values()) yield* this.#validate(setting);
    const values = this.#snapshot((slot) => this.#values.get(slot));
    for (const [slug, { slots }] of schema.index) {
      yield* this.#validateAcross(schema.sections[slug]?.validators ?? [], values[slug], [...slots.values()], slug);
    }
    yield* this.#validateAcross(schema.validators, values, schema.slots, undefined);
    throwIfErrors(diagnostics.toSorted((a, b) => a.severity.localeCompare(b.severity)));
    return new Config(
      schema,
      new Map([...this.#settings].map(([{ key }, setting]) => [key, setting])),
      values,
      diagnostics,
      session.files,
    );
  }

  #snapshot(read: (slot: Slot) => unknown): SourceContext["values"] {
    const fields = (slots: Iterable<Slot>): object =>
      Object.fromEntries([...slots].map((slot) => [slot.name, read(slot)]).filter(([, value]) => value !== undefined));
    return freeze(
      Object.fromEntries([...this.session.schema.index].map(([slug, { slots }]) => [slug, fields(slots.values())])),
    ) as SourceContext["values"];
  }

  /** What the sources applied so far make of a field. Its faults are reported later, if it wins. */
  #soFar(slot: Slot): unknown {
    const { plain } = this.#settings.get(slot) as Setting;
    const value = plain === undefined ? undefined : collect([], () => attempt(() => realise(plain, slot.field)));
    return value instanceof Mismatch ? undefined : value;
  }

  *#read(part: Behaviour): Steps<void> {
    const { session } = this;
    const { schema, diagnostics } = session;
    const accepts = (slot: Slot): boolean => part.accepts?.(slot, schema) ?? true;
    const before = diagnostics.length;
    try {
      // A misspelt name in `only` or `except` is a fault even if the source gives nothing.
      schema.slots.some(accepts);
      const entries = part.readLate
        ? yield* part.readLate(session, { schema, values: this.#snapshot((slot) => this.#soFar(slot)) })
        : (part.read?.(session, accepts) ?? []);
      session.entries.set(
        part,
        entries.filter(({ slot }) => accepts(slot)),
      );
    } catch (thrown) {
      if (!(thrown instanceof ConfigError)) throw thrown;
      // A source that sees the values may quote one when it fails, as fetch does a URL or a header.
      for (const fault of thrown.diagnostics) {
        diagnostics.push(
          fault.code === "source-failed" ? { ...fault, message: withoutSecrets(fault.message, this.#secrets) } : fault,
        );
      }
    }
    const losesValues = ({ severity, file, code }: Diagnostic): boolean =>
      severity === "error" && code !== "unknown-key" && (file !== undefined || LOSSES.includes(code));
    this.#isIncomplete ||= diagnostics.slice(before).some(losesValues);
  }

  #apply({ asDefault, replacing, accepts }: Behaviour, entries: readonly Entry[]): void {
    const given = entries.filter(
      ({ slot, written, context }) => this.#settings.has(slot) && !isUnset(written, slot.field, context),
    );
    const replaced = new Set(replacing ? given.map(({ slot }) => slot.section) : []);
    for (const slot of [...replaced].flatMap(({ slots }) => [...slots.values()])) {
      if (accepts?.(slot, this.session.schema) ?? true) this.#settings.get(slot)?.clear();
    }
    for (const entry of given) {
      const setting = this.#settings.get(entry.slot) as Setting;
      const written = this.#convert(entry, setting);
      if (written !== undefined)
        setting.add({
          ...entry,
          written,
          isDefault: asDefault || entry.isDefault,
          isWhole: replacing || entry.isWhole,
        });
    }
  }

  /** Every value is checked, whether or not a higher source overrides it. */
  #convert(entry: Entry, setting: Setting): Layer["written"] | undefined {
    const { slot, written, context } = entry;
    const { field, type, key } = slot;
    if (written === null) return null;
    if (field.deprecated && !entry.isDefault) {
      const note = field.deprecated === true ? "" : `: ${field.deprecated}`;
      const origin = entry.origin();
      this.session.diagnostics.push(
        warning("deprecated-key", `${subjectOf(key, origin)} is deprecated${note}`, {
          ...detailsOf(origin),
          hint: "stop setting it",
        }),
      );
    }
    const plain = withinStack(() => attempt(() => toPlain(written, field, context)));
    const isWhole = (field.merge ?? "replace") === "replace";
    const faults =
      plain instanceof Mismatch ? [plain] : type.readsFiles ? [] : slot.check(realise(plain, field), plain, isWhole);
    for (const fault of faults)
      this.#refuse(setting, entry, fault.describe(!slot.secret && !entry.isSecret), fault.hint);
    return faults.length > 0 ? undefined : (plain as Layer["written"]);
  }

  #refuse(
    setting: Setting,
    entry: Entry,
    words: string,
    hint?: string,
    code: Diagnostic["code"] = "invalid-value",
  ): void {
    const origin = entry.origin();
    const subject = subjectOf(setting.slot.key, origin);
    setting.isFaulty = true;
    this.session.error(code, `${subject} ${words}`, { ...detailsOf(origin), hint });
  }

  /** Files are read only for the value that wins. */
  #realise(setting: Setting): void {
    const { slot, plain, counted, isSecret } = setting;
    const winner = counted.at(-1);
    if (winner && plain !== undefined && !setting.isFaulty) {
      const { dependencies, contents } = this.session;
      const files = slot.type.readsFiles ? [plain as Value].flat().map(String) : undefined;
      const reading = files && JSON.stringify([slot.key, ...files]);
      dependencies.push(...(files ?? []));
      const faults: Diagnostic[] = [];
      const known = reading === undefined ? undefined : contents.get(reading);
      const value = known ?? collect(faults, () => attempt(() => realise(plain, slot.field)));
      for (const { code, message, file, line, hint } of faults) {
        this.#refuse(
          setting,
          winner,
          `names ${isSecret ? "a file" : file}${line === undefined ? "" : `, line ${line}`}: ${message}`,
          hint,
          code,
        );
      }
      const mismatches = value instanceof Mismatch ? [value] : faults.length > 0 ? [] : slot.check(value, plain, true);
      for (const fault of mismatches)
        this.#refuse(setting, winner, fault.describe(!isSecret && !slot.type.readsFiles), fault.hint);
      if (!setting.isFaulty) this.#values.set(slot, freeze(value));
      if (!setting.isFaulty && reading) contents.set(reading, value);
    }
    if (!slot.field.required || setting.isFaulty || !isBlank(this.#values.get(slot))) return;
    if (winner)
      this.#refuse(setting, winner, "is required, and must not be empty", this.#waysToSet(slot), "required-missing");
    else if (!this.#isIncomplete)
      this.session.error("required-missing", `${slot.key} is required`, {
        path: slot.key,
        hint: this.#waysToSet(slot),
      });
    setting.isFaulty = true;
  }

  #waysToSet(slot: Slot): string {
    const { parts, schema } = this.session;
    const ways = parts.flatMap(({ offers, accepts, obeys }) => {
      if (accepts?.(slot, schema) === false) return [];
      if (offers === undefined) return obeys ? ["in a config file"] : [];
      const [name] = offers === true ? flagNames(slot) : variableNames(slot, offers);
      return name ? [`with ${offers === true ? "--" : ""}${name.text}`] : [];
    });
    return ways.length > 0 ? `set it ${[...new Set(ways)].join(", or ")}` : "give it a value or a default";
  }

  get #secrets(): unknown[] {
    return [...this.#settings.values()]
      .filter(({ isSecret }) => isSecret)
      .flatMap(({ slot, history }) => [
        this.#values.get(slot) ?? this.#soFar(slot),
        ...history.map(({ written }) => written),
      ]);
  }

  *#validate(setting: Setting): Steps<void> {
    const { slot, counted, history, isSecret } = setting;
    const { validate, merge = "replace" } = slot.field;
    const winner = counted.at(-1);
    if (!validate || setting.isFaulty) return;
    const canStandAlone = (layer: Layer): boolean =>
      merge === "replace" && !slot.type.readsFiles && !layer.isDefault && layer.written !== null;
    for (const layer of history.filter((one) => one === winner || canStandAlone(one))) {
      const value = layer === winner ? this.#values.get(slot) : freeze(realise(layer.written, slot.field));
      for (const objection of yield* objectionsOf(validate, value)) {
        const inside = objection.path.length > 0 && !isSecret ? ` at ${objection.path.join(".")}` : "";
        this.#refuse(setting, layer, `is not valid${inside}: ${discreetly(objection, this.#secrets, isSecret)}`);
      }
    }
  }

  /** A check across fields runs only if each of them is sound, since it relies on their types. */
  *#validateAcross(
    validators: readonly Validator<never>[],
    values: unknown,
    slots: readonly Slot[],
    slug: string | undefined,
  ): Steps<void> {
    const settings = validators.length > 0 ? slots.map((slot) => this.#settings.get(slot) as Setting) : [];
    if (settings.some(({ isFaulty }) => isFaulty)) return;
    for (const validator of validators) {
      for (const objection of yield* objectionsOf(validator, values)) {
        const path = [...(slug === undefined ? [] : [slug]), ...objection.path];
        const about = settings.filter(({ slot }) =>
          [slot.section.slug, slot.name].every((name, at) => (path[at] ?? name) === name),
        );
        const related = about.flatMap(({ slot, counted }): Related[] => {
          const origin = counted.at(-1)?.origin();
          if (!origin || origin.source === "default") return [];
          return [
            {
              ...locationOf(origin),
              message: `${slot.key} is set by ${describeOrigin({ ...origin, file: undefined, line: undefined }) || origin.source}`,
            },
          ];
        });
        const isAboutSecret = path.length > 1 && about.some(({ isSecret }) => isSecret);
        const name = path.slice(0, 2).join(".");
        this.session.error(
          "invalid-value",
          `${name || "the configuration"} is not valid: ${discreetly(objection, this.#secrets, isAboutSecret)}`,
          { path: name || undefined, related },
        );
      }
    }
  }
}
