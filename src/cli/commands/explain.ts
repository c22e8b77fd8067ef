import type { Command } from "commander";
import { explanationOf } from "../../runtime/config.js";
import { describeOrigin } from "../../runtime/describe.js";
import type { Setting } from "../../runtime/setting.js";
import { asText } from "../../schema/as-text.js";
import { examples } from "../main.js";
import { withReadFlags } from "../options.js";
import { type ResolveFlags, resolveFrom, withResolveFlags } from "../resolving.js";
import { renderTable } from "../table.js";
import { print } from "../terminal.js";

function explain(files: string[], flags: ResolveFlags & { field?: string }): void {
  const { config, schema } = resolveFrom(files, flags) ?? {};
  if (!config || !schema) return;
  const slots = flags.field === undefined ? schema.slots : schema.named(flags.field);
  const rows = slots.flatMap(({ key }) => {
    const { winner, merged, overridden } = explanationOf(config.settings.get(key) as Setting, flags.reveal);
    return [...(winner ? [winner] : []), ...merged, ...overridden].map((given) => [
      key,
      asText(given.value),
      given.source,
      describeOrigin(given),
    ]);
  });
  print(renderTable([["field", "value", "source", "origin"], ...rows]));
  print(renderTable([["file", "found"], ...config.files.map(({ path, found }) => [path, String(found)])]));
}

export function explainCommand(program: Command): void {
  const command = program.command("explain").description("show where each setting came from, and all that it overrode");
  withReadFlags(withResolveFlags(command).option("--field <name>", "only this section.field, or this section"))
    .addHelpText("after", examples("confmap explain -s schema.yaml config.yaml --env-prefix ACME --field db.port"))
    .action(explain);
}
