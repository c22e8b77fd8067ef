// Reads data in the section/field layout, whichever source it came from.
import { formatPath, type Path } from "../../diagnostics/path.js";
import { nearest, suggest } from "../../diagnostics/suggest.js";
import { isMap, keysOf, kindOf, type ValueMap } from "../../formats/value.js";
import { type Input, nameOf } from "../../mapper/input.js";
import type { Place } from "../../mapper/place.js";
import { keyNames, type Name } from "../../schema/names.js";
import type { Slot } from "../../schema/slot.js";
import type { Context } from "../../schema/types.js";
import { detailsOf } from "../describe.js";
import { CONTROL_SECTION, type Session } from "../session.js";
import type { Entry, Provenance } from "../source.js";
import { type Named, settleAliases } from "./aliases.js";

export interface Layout {
  input: Input;
  /** The map of sections, if that is not the root. */
  top?: Place;
  context: Context;
  originAt(place: Place): Provenance;
  accepts(slot: Slot): boolean;
  strict?: boolean;
  /** Whether it may choose the profile. */
  hasControls?: boolean;
}

const AS_VARIABLES = "to read the file as variables, give it to fromEnv under files, or to --dotenv";

const byName = (slots: Iterable<Slot>): Map<string, Name> =>
  new Map([...slots].flatMap(keyNames).map((name) => [name.text, name]));

export function readLayout(
  session: Session,
  { input, top = input.root, context, originAt, accepts, strict, hasControls }: Layout,
): Entry[] {
  const { index } = session.schema;
  const controls = hasControls
    ? [...session.controls].flatMap(([name, slot]) =>
        name === "config" ? [] : [[name, { text: name, slot }] as const],
      )
    : [];
  const topNames = new Map<string, Name>([...controls, ...byName(index.get("default")?.slots.values() ?? [])]);
  const given: Named[] = [];

  const unknown = (place: Place, what: string, known: Iterable<string>, advice?: string): void => {
    const origin = originAt(place);
    const isHidden = origin.path === undefined && origin.line !== undefined;
    const from = origin.file === undefined ? ` (from ${origin.source})` : "";
    const path: Path = place.path;
    const message = `${isHidden ? nameOf(origin) : formatPath(path)}${from} is not a ${what} of the schema`;
    session.unknown(
      message,
      { ...detailsOf(origin), hint: advice ?? suggest(String(place.key), known, `${what}s`) },
      strict,
    );
  };
  const add = (place: Place, name: Name): void => {
    const { slot } = name;
    const content = slot.type.shape === "any" || slot.type.shape === "map" ? place : place.content;
    if (content !== place)
      for (const other of childrenOf(place))
        if (other.key !== content.key) unknown(other, "field", [], `${slot.key} takes only the text beside it`);
    if (accepts(slot))
      given.push({ name, entry: { slot, written: input.take(content), context, origin: () => originAt(content) } });
  };

  for (const place of childrenOf(top)) {
    const key = place.key as string;
    const names = index.has(key)
      ? byName(index.get(key)?.slots.values() ?? [])
      : key === CONTROL_SECTION && controls.length > 0
        ? new Map<string, Name>(controls)
        : undefined;
    const own = topNames.get(key);
    if (names && isMap(place.value)) {
      for (const member of childrenOf(place)) {
        const name = names.get(member.key as string);
        if (name) add(member, name);
        else unknown(member, "field", names.keys());
      }
    } else if (own) add(place, own);
    else if (!names && key !== "$schema")
      unknown(
        place,
        "section",
        nearest(key, topNames.keys()) ? [...index.keys(), ...topNames.keys()] : index.keys(),
        input.document?.format === "env" ? AS_VARIABLES : undefined,
      );
    // A section with nothing under it sets nothing.
    else if (names && place.value !== null && !(place.value === "" && context.textual)) {
      session.error("invalid-value", `the section ${key} must be a map, not ${kindOf(place.value)}`, {
        ...detailsOf(originAt(place)),
        hint: "put its fields under it",
      });
    }
  }
  return settleAliases(session, given, ({ slot }) => slot.key);
}

function childrenOf(place: Place): Place[] {
  return keysOf(place.value as ValueMap)
    .map((key) => place.child(key))
    .filter(({ value }) => value !== undefined);
}
