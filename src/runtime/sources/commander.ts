import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import { throwIfErrors } from "../../diagnostics/error.js";
import { flagNames } from "../../schema/names.js";
import { checkSchema, type Schema, type Sections } from "../../schema/schema.js";
import { flagSyntax, headingOf, helpOf } from "../help.js";
import { controlSlots, settableSlots } from "../session.js";
import { BuiltInSource } from "../source.js";
import { partsOf, type Source } from "./combinators.js";
import { entriesOfFlags, flagTable, type Given, positionalGiven, takesMany } from "./flags.js";

interface CommanderOption {
  name(): string;
  hideHelp(hide?: boolean): unknown;
  helpGroup?(heading: string): unknown;
}

/** The part of commander's `Command` that confmap uses, so that your own version of commander will do. */
export interface CommanderCommand {
  createOption(flags: string, description?: string): CommanderOption;
  addOption(option: never): unknown;
  argument(name: string, description: string, parse: (text: string) => string): unknown;
  on(event: string, listener: (text?: string) => void): unknown;
}

/**
 * Adds the schema's flags to a commander command, and gives those that were used once it has parsed. `others` are the
 * sources whose own flags it should add too: `--config` for files, `--profile` and `--profile-file` for profiles.
 */
export function fromCommander<S extends Sections>(
  command: CommanderCommand,
  schema: Schema<S>,
  others: readonly Source[] = [],
): BuiltInSource {
  checkSchema(schema);
  const diagnostics: Diagnostic[] = [];
  const general = schema as unknown as Schema;
  const table = flagTable(settableSlots(general, controlSlots(general, partsOf(others))), diagnostics);
  throwIfErrors(diagnostics);
  const given: Given[] = [];

  for (const [text, name] of [...table.long, ...table.negated]) {
    const { slot } = name;
    const isNegated = table.negated.has(text);
    const isMain = flagNames(slot)[0]?.text === text;
    const syntax = isMain ? flagSyntax(slot) : `--${text}${slot.field.type === "bool" ? "" : " <value>"}`;
    const option = command.createOption(syntax, isNegated ? `Turn off --${name.text}` : helpOf(slot));
    option.hideHelp(!isMain && !(isNegated && slot.default === true && flagNames(slot)[0]?.text === name.text));
    option.helpGroup?.(`${headingOf(slot, general)}:`);
    command.addOption(option as never);
    command.on(`option:${option.name()}`, (value) =>
      given.push({ name, shown: `--${text}`, text: value ?? String(!isNegated) }),
    );
  }
  for (const slot of table.positional) {
    command.argument(`[${slot.name}${takesMany(slot) ? "..." : ""}]`, helpOf(slot), (text) => {
      given.push(positionalGiven(slot, text));
      return text;
    });
  }

  return new BuiltInSource({
    stage: 0,
    offers: true,
    read(session, accepts) {
      const slots = new Map(session.slots.map((slot) => [slot.key, slot]));
      const known = given.flatMap((one) => {
        const slot = slots.get(one.name.slot.key);
        return slot ? [{ ...one, name: { ...one.name, slot } }] : [];
      });
      return entriesOfFlags(session, "flag", known, accepts);
    },
  });
}
