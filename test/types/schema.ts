import { Command } from "commander";
import {
  asDefault,
  type CustomSource,
  defineSchema,
  field,
  formatHelp,
  fromArgv,
  fromCommander,
  fromEnv,
  fromFiles,
  fromSearchParams,
  type Infer,
  loadSchema,
  only,
  resolve,
  resolveAsync,
  section,
} from "confmap";
import * as v from "valibot";
import { z } from "zod";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `is<T>()(value, true)` compiles only if the value's type is exactly T. */
declare function is<Expected>(): <Actual>(value: Actual, verdict: Same<Actual, Expected>) => void;
declare const maybe: boolean;
declare const unsure: number | undefined;

const schema = defineSchema({
  db: section({
    host: field.string(),
    port: field.int({ default: 5432, validate: (port) => port % 2 === 0 }),
    password: field.secret({ required: true, validate: z.string().min(8) }),
    loose: field.int({ required: maybe }),
    vague: field.int({ default: unsure }),
    mode: field.choice({ choices: ["ro", "rw"], default: "ro" }),
    modes: field.choiceList({ choices: ["ro", "rw"] }),
  }),
  more: section(
    {
      big: field.bigint({ default: 1 }),
      on: field.bool({ default: false }),
      day: field.date({ default: "2024-01-01" }),
      wait: field.duration({ default: "5s", validate: v.number() }),
      room: field.size(),
      ports: field.intList({ default: [] }),
      labels: field.keyValue({ default: {} }),
      cert: field.file({ required: true }),
      lines: field.stringListFromFile({ default: "a.txt" }),
    },
    { validate: ({ wait, on }) => on || wait > 0 },
  ),
});

const config = resolve(schema, [fromEnv("APP"), only(["db"], fromArgv()), asDefault(resolve(schema))]);
const { db, more } = config.values;
is<Infer<typeof schema>>()(config.values, true);
is<string | undefined>()(db.host, true);
is<number>()(db.port, true);
is<string>()(db.password, true);
is<number | undefined>()(db.loose, true);
is<number | undefined>()(db.vague, true);
is<"ro" | "rw">()(db.mode, true);
is<readonly ("ro" | "rw")[] | undefined>()(db.modes, true);
is<bigint>()(more.big, true);
is<boolean>()(more.on, true);
is<Date>()(more.day, true);
is<number>()(more.wait, true);
is<number | undefined>()(more.room, true);
is<readonly number[]>()(more.ports, true);
is<Readonly<Record<string, string>>>()(more.labels, true);
is<string | undefined>()(more.cert.content, true);
is<readonly string[]>()(more.lines, true);
// @ts-expect-error: the helper can fail
is<number>()(db.loose, true);

// Composition keeps the types.
const merged = resolve(schema.merge(defineSchema({ db: section({ pool: field.int({ default: 1 }) }) }))).values;
is<number>()(merged.db.pool, true);
is<"ro" | "rw">()(merged.db.mode, true);
const picked = resolve(schema.pick("db.port", "more")).values;
is<keyof typeof picked.db>()("port" as const, true);
is<Date>()(picked.more.day, true);
const defaulted = resolve(schema.withDefaults({ db: { host: "pg" }, more: { room: "1MB" } })).values;
is<string>()(defaulted.db.host, true);
is<number>()(defaulted.more.room, true);
is<number | undefined>()(defaulted.db.loose, true);

// Sources take what a program has at hand.
const own: CustomSource = { name: "own", load: async ({ values }) => ({ db: { host: values.db?.host } }) };
const late = resolveAsync(schema, [
  own,
  { name: "inline", load: ({ values }) => values },
  fromCommander(new Command(), schema),
  fromFiles(["a.ini", { path: "b.ini", optional: true }], {
    mapper: (data: { p: string }) => ({ db: { port: data.p } }),
  }),
  ...["a=1", new URLSearchParams(), new FormData(), new URL("file:///"), { a: ["1"] }].map((params) =>
    fromSearchParams(params),
  ),
]);
late.then(({ values }) => is<number>()(values.db.port, true));
formatHelp(schema);
is<unknown>()(resolve(loadSchema("s.yaml")).values.db?.port, true);
config.explain("db.port");

// @ts-expect-error: no such field
config.explain("db.prot");
// @ts-expect-error: the values are frozen
db.port = 1;
// @ts-expect-error: a default of another type
field.int({ default: "1" });
// @ts-expect-error: a default that is no choice
field.choice({ choices: ["a"], default: "b" });
// @ts-expect-error: an option of another type
field.bool({ min: 1 });
// @ts-expect-error: a list does not merge deep
field.stringList({ merge: "deep" });
// @ts-expect-error: a validator of another type
field.int({ validate: (text: string) => text === "" });
// @ts-expect-error: no such section
schema.pick("bd");
// @ts-expect-error: a default that is no choice
schema.withDefaults({ db: { mode: "x" } });
