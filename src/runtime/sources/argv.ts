import { parseArgs } from "node:util";
import { nearest } from "../../diagnostics/suggest.js";
import type { Session } from "../session.js";
import { BuiltInSource } from "../source.js";
import { entriesOfFlags, type FlagTable, flagTable, type Given, positionalGiven, takesMany } from "./flags.js";

type Token = NonNullable<ReturnType<typeof parseArgs>["tokens"]>[number];

function tokenize(args: readonly string[], { long, negated, short }: FlagTable): Token[] {
  const options = [...long, ...negated, ...short].map(([text, { slot }]) => [
    text,
    { type: slot.field.type === "bool" ? "boolean" : "string" },
  ]);
  return parseArgs({ args: [...args], options: Object.fromEntries(options), strict: false, tokens: true }).tokens;
}

/** No message shows an argument that is not a flag's name, since it may be a secret or a part of one. */
function readArguments(session: Session, args: readonly string[], table: FlagTable): Given[] {
  const given: Given[] = [];
  const waiting = [...table.positional];
  let lastUnknown = -2;
  const addPositional = (text: string, index: number): void => {
    const [slot] = waiting;
    if (slot) given.push(positionalGiven(slot, text));
    else if (index !== lastUnknown + 1) {
      const hint = "put a value with spaces in quotes; a boolean flag takes a value only as in --flag=false";
      session.error("unknown-flag", `argument ${index + 1} belongs to no flag`, { hint });
    }
    if (slot && !takesMany(slot)) waiting.shift();
  };

  for (const token of tokenize(args, table)) {
    if (token.kind === "positional") addPositional(token.value, token.index);
    if (token.kind !== "option" || token.index === lastUnknown) continue;
    const { name: text, rawName: shown, value, inlineValue, index } = token;
    const isLong = shown.startsWith("--");
    const negated = isLong ? table.negated.get(text) : undefined;
    const name = negated ?? (isLong ? table.long : table.short).get(text);
    if (!name) {
      const isNumber = /^-\.?\d/.test(args[index] ?? "");
      if (isNumber) addPositional(args[index] as string, index);
      else {
        const meant = nearest(
          text,
          [...table.long.keys(), ...table.negated.keys()].filter((known) => known.includes(".") === text.includes(".")),
        );
        session.error("unknown-flag", `unknown flag ${shown}`, {
          hint: meant === undefined ? "remove it, or see the help for the flags" : `did you mean --${meant}?`,
        });
      }
      lastUnknown = index;
    } else if (name.slot.field.type !== "bool" && (value === undefined || (!inlineValue && value.startsWith("--")))) {
      session.error("invalid-value", `${shown} needs a value`, {
        hint: `one that starts with -- is written ${isLong ? `${shown}=` : shown}--value`,
      });
    } else if (negated && value !== undefined)
      session.error("invalid-value", `${shown} takes no value`, { hint: "remove it" });
    else given.push({ name, shown, text: value ?? String(!negated) });
  }
  return given;
}

/** Command-line flags: `--db-port 1`, `--db.port=1`, `-p 1`, `--no-tls`, and positional arguments. Only those given count. */
export function fromArgv(args: readonly string[] = process.argv.slice(2)): BuiltInSource {
  return new BuiltInSource({
    stage: 0,
    offers: true,
    read: (session, accepts) =>
      entriesOfFlags(
        session,
        "flag",
        readArguments(session, args, flagTable(session.slots, session.diagnostics)),
        accepts,
      ),
  });
}
