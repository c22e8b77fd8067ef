import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { type Diagnostic, hasErrors } from "../diagnostics/diagnostic.js";
import { ConfigError } from "../diagnostics/error.js";
import { note, print, report } from "./terminal.js";

const NOT_THE_INPUT = ["usage", "unreadable-file", "unwritable-file"];

/** 0 is fine, 1 means faults in the input, and 2 wrong usage or a file that cannot be opened. */
export function exitStatus(diagnostics: readonly Diagnostic[]): number {
  return diagnostics.some(({ code }) => NOT_THE_INPUT.includes(code)) ? 2 : Number(hasErrors(diagnostics));
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  ${line}`).join("\n")}`;
}

/** Commander quotes an unknown option whole, and its value may be a secret. */
function withoutValue(message: string): string {
  return message.replace(/^(error: unknown option '(?:--[\w.-]*|-.)).*'(?=\n(?:\(Did you mean .*\)\n)?$)/s, "$1'");
}

export function createProgram(name: string): Command {
  return new Command(name)
    .version(manifest.version, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help")
    .exitOverride()
    .configureOutput({ writeOut: print, writeErr: note, outputError: (text) => note(withoutValue(text)) })
    .showHelpAfterError("(add --help to see the usage)");
}

/** Runs a command line, and turns whatever it throws into a message and an exit status. */
export async function main(program: Command, args: string[] = process.argv.slice(2)): Promise<void> {
  // All output has been written by then, and taking the heap apart would only cost time.
  process.once("beforeExit", () => process.exit());
  try {
    await program.parseAsync(args, { from: "user" });
  } catch (thrown) {
    if (thrown instanceof CommanderError) process.exitCode = thrown.exitCode === 0 ? 0 : 2;
    else if (thrown instanceof ConfigError) {
      report(thrown.diagnostics);
      process.exitCode = exitStatus(thrown.diagnostics);
    } else {
      // The message of an error that we did not foresee may quote the input.
      note(
        `${program.name()} failed, by a fault of its own (${(thrown as Error)?.name}). Set CONFMAP_DEBUG=1 for the details.\n`,
      );
      if (process.env.CONFMAP_DEBUG) note(`${(thrown as Error)?.stack}\n`);
      process.exitCode = 2;
    }
  }
}
