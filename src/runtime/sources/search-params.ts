import { suggest } from "../../diagnostics/suggest.js";
import { BuiltInSource } from "../source.js";
import { entriesOfFlags, flagTable, type Given } from "./flags.js";

/**
 * A query or a form, whose names are the flags' (`db-port` or `db.port`). The input is not trusted: it can neither
 * set a field whose type reads a file, nor choose a config or profile file.
 */
export function fromSearchParams(params: string | Iterable<readonly [string, unknown]>): BuiltInSource {
  const pairs = [...(typeof params === "string" ? new URLSearchParams(params) : params)];
  return new BuiltInSource({
    // Without a stage it is read after the files and the profile are settled, and so has no say in them.
    read(session, accepts) {
      const { long } = flagTable(session.schema.slots, session.diagnostics);
      const given = pairs.flatMap(([shown, text]): Given[] => {
        const name = long.get(shown);
        if (!name)
          session.unknown(`the parameter "${shown}" names no field`, {
            hint: suggest(shown, long.keys(), "parameters"),
          });
        else if (typeof text === "string" && !name.slot.type.readsFiles) return [{ name, shown, text }];
        else if (accepts(name.slot))
          session.error(
            "invalid-value",
            `the parameter ${shown} is or names a file, which a form or query cannot give`,
            { hint: "set the field from another source" },
          );
        return [];
      });
      return entriesOfFlags(session, "query", given, accepts);
    },
  });
}
