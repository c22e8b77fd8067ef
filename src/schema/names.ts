// The names of a field outside files: its variable and its flags.
import { type Diagnostic, error } from "../diagnostics/diagnostic.js";
import type { Slot } from "./slot.js";

/** One name of a field. It has a `deprecated` note, or true, if using it warns. */
export interface Name {
  text: string;
  slot: Slot;
  deprecated?: boolean | string;
}

/** The field's name within its section, then its aliases. */
export function keyNames(slot: Slot): Name[] {
  const aliases = (slot.field.aliases ?? []).map((alias) =>
    typeof alias === "string" ? { text: alias, slot } : { text: alias.name, slot, deprecated: alias.deprecated },
  );
  return [{ text: slot.name, slot }, ...aliases];
}

function spelt(slot: Slot, own: string | false | undefined, spell: (name: string) => string): Name[] {
  if (own === false) return [];
  return keyNames(slot).map((name, at) => ({
    ...name,
    text: at === 0 && own ? own : spell(slot.section.prefix + name.text),
  }));
}

const asVariable = (text: string): string => text.toUpperCase().replace(/[^\p{L}\p{N}]/gu, "_");

/** What every variable starts with: `my-app` gives `MY_APP_`. */
export function variablePrefix(prefix: string): string {
  return prefix === "" ? "" : asVariable(prefix).replace(/_?$/, "_");
}

export function variableNames(slot: Slot, prefix: string): Name[] {
  return spelt(slot, slot.field.env, (name) => variablePrefix(prefix) + asVariable(name));
}

/** Without the dashes. The first is the one to show. */
export function flagNames(slot: Slot): Name[] {
  return spelt(slot, slot.field.flag, (name) => name.replace(/[\s_=]/g, "-"));
}

/** Names by their text. Two fields with one name are an error, in which `show` spells it. */
export function indexNames(
  names: readonly Name[],
  show: (text: string) => string,
  option: string,
  diagnostics: Diagnostic[],
): Map<string, Name> {
  const index = new Map<string, Name>();
  for (const name of names) {
    const other = index.get(name.text);
    if (!other) index.set(name.text, name);
    else if (other.slot !== name.slot) {
      const hint = `give one of them another with the option ${option}`;
      diagnostics.push(
        error("invalid-schema", `${other.slot.key} and ${name.slot.key} both have ${show(name.text)}`, { hint }),
      );
    }
  }
  return index;
}
