import type { Command } from "commander";
import { fail } from "../../diagnostics/error.js";
import { nearest } from "../../diagnostics/suggest.js";
import { renderMarkdown } from "../help/markdown.js";
import { loadPages, type Page, type Passage, withParts } from "../help/pages.js";
import { search } from "../help/search.js";
import { examples } from "../main.js";
import { renderTable } from "../table.js";
import { paletteFor, print, screenWidth } from "../terminal.js";

type Flags = Partial<Record<"search" | "kind" | "topic" | "command" | "flag", string>>;

const slug = (text: string): string => text.toLowerCase().replace(/^-+|`/g, "").replace(/\W+/g, "-");
const has = (names: readonly string[], wanted: string | undefined): boolean =>
  wanted === undefined || names.some((name) => slug(name) === slug(wanted));

function table(rows: string[][]): string {
  return renderTable(rows, { width: screenWidth(), paint: paletteFor(process.stdout) });
}

function list(pages: readonly Page[]): string {
  const rows = pages.map(({ name, kind, title, topics }) => [name, kind, title, topics.join(", ")]);
  return `${table([["page", "kind", "title", "topics"], ...rows])}\nRun confmap help PAGE, CODE or --search WORDS.\nFor the commands, run confmap --help.\n`;
}

/** A page, a passage by its heading or as page#heading, or the pages that are about something. */
function lookUp(pages: readonly Page[], name: string): string {
  const show = (passages: readonly Passage[]): string =>
    renderMarkdown(passages.map(({ text }) => text).join(""), paletteFor(process.stdout), screenWidth());
  const page = name.startsWith("-") ? undefined : pages.find((one) => has([one.name], name));
  if (page) return show(page.passages);
  const found = pages.flatMap((one) =>
    one.passages
      .filter(({ heading }) => has([heading, `${one.name}#${heading}`], name))
      .map((passage) => withParts(one, passage)),
  );
  // A heading that only groups others yields to one with a text of its own.
  const withText = found.filter(([top]) => top?.text.trim().includes("\n"));
  const passages = (withText.length > 0 ? withText : found).flat();
  const about = pages.filter(({ topics, commands, flags }) =>
    has(name.startsWith("-") ? flags : [...commands, ...topics], name),
  );
  const [only] = about;
  if (passages.length > 0 && !name.startsWith("-") && !pages.some(({ commands }) => has(commands, name)))
    return show(passages);
  const isCommand = about.some(({ commands }) => commands.includes(name));
  const usage = isCommand ? `For its flags, run ${name === "map-test" ? name : `confmap ${name}`} --help.\n` : "";
  if (only) return about.length === 1 ? show(only.passages) + (usage && `\n${usage}`) : list(about) + usage;
  const names = pages.flatMap((one) => [
    one.name,
    ...one.topics,
    ...one.commands,
    ...one.passages.map(({ heading }) => slug(heading)),
  ]);
  const meant = nearest(name, names);
  return fail("usage", `there is no help on "${name}"`, {
    hint: meant ? `did you mean "${meant}"?` : "confmap help lists the pages, and --search looks through them",
  });
}

function help(words: string[], flags: Flags): void {
  const pages = loadPages().filter(
    ({ kind, topics, commands, flags: own }) =>
      has([kind], flags.kind) && has(topics, flags.topic) && has(commands, flags.command) && has(own, flags.flag),
  );
  if (flags.search === undefined && words.length > 0) {
    // A code may be pasted as it was printed.
    const name = words.join(" ").replace(/^(?:error|warning)\[(.+)\]:?$/, "$1");
    print(lookUp(pages, name));
    return;
  }
  const hits = flags.search === undefined ? undefined : search(pages, [flags.search, ...words].join(" "));
  if ((hits ?? pages).length === 0) {
    print("No page matches. confmap help lists them all.\n");
    process.exitCode = 1;
  } else if (hits)
    print(
      table([
        ["confmap help ...", "says"],
        ...hits.map(({ page, heading, sample }) => [`${page}#${slug(heading)}`, sample]),
      ]),
    );
  else print(list(pages));
}

export function helpCommand(program: Command): void {
  program
    .helpCommand(false)
    .command("help")
    .description("read the manual, or what a diagnostic's code means")
    .argument("[topic...]", "a page, heading, topic, command, flag or code")
    .allowUnknownOption()
    .option("--search <words>", "search the manual")
    .option("--kind <kind>", "only pages of this kind: guide or reference")
    .option("--topic <topic>", "only pages on this topic")
    .option("--command <command>", "only pages on this command")
    .option("--flag <flag>", "only pages on this flag")
    .addHelpText(
      "after",
      examples(
        "confmap help rules",
        "confmap help collision",
        "confmap help --search 'secret file'",
        "confmap help --flag once",
      ),
    )
    .action(help);
}
