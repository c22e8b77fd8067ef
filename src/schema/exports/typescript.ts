import type { Schema } from "../schema.js";
import type { Slot } from "../slot.js";
import { oneLine } from "./notes.js";

const keyOf = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name));

function comment(parts: readonly (string | boolean | undefined)[], indent: string): string[] {
  const text = oneLine(parts.filter(Boolean).join(" ")).replaceAll("*/", "*\\/");
  return text === "" ? [] : [`${indent}/** ${text} */`];
}

function member({ name, field, type, secret, default: value }: Slot): string[] {
  const union = secret ? undefined : field.choices?.map((choice) => JSON.stringify(choice)).join(" | ");
  const own = union === undefined ? type.typeScript : type.shape === "list" ? `readonly (${union})[]` : union;
  const isAlways = field.required || value !== undefined;
  return [
    ...comment(
      [field.help, field.deprecated && "@deprecated", typeof field.deprecated === "string" && field.deprecated],
      "    ",
    ),
    `    readonly ${keyOf(name)}${isAlways ? "" : "?"}: ${own};`,
  ];
}

/** The type of the resolved values, for a schema that lives in a file. */
export function typeScriptOf(schema: Schema): string {
  const lines = [...schema.index.values()].flatMap(({ slug, slots }) => [
    ...comment([schema.sections[slug]?.description ?? schema.sections[slug]?.name], "  "),
    `  readonly ${keyOf(slug)}: {`,
    ...[...slots.values()].flatMap(member),
    "  };",
  ]);
  return ["export interface Settings {", ...lines, "}", ""].join("\n");
}
