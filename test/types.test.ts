// The files in test/types/ import the built package by its name, as a user's program does.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import glob from "fast-glob";
import { test } from "uvu";
import { folder, root, run } from "./support/index.js";

const tsc = path.join(root, "node_modules/typescript/bin/tsc");
const flags = "--ignoreConfig --noEmit --strict --module nodenext --target es2023 --types node --pretty false";

function compile(files, cwd) {
  const typeRoots = ["--typeRoots", path.join(root, "node_modules/@types")];
  return run(["node", tsc, ...flags.split(" "), ...typeRoots, ...files], cwd);
}

test("each file in test/types compiles, and each error that it expects occurs", () => {
  const files = glob.sync("test/types/**/*.{ts,cts,mts}", { cwd: root });
  assert.ok(files.includes("test/types/builder.ts"));
  assert.deepEqual(compile(files, root), { status: 0, stdout: "", stderr: "" });
});

test("the compiler's message for a wrong rule says what is wrong", () => {
  const cases = [
    ['map("a", "db", "hots")', `'"hots"' is not assignable to parameter of type '"host" | "port" | undefined'`],
    ['map("a", "bd", "host")', `'"bd"' is not assignable to parameter of type '"db"'`],
    ['map("a", "db.hots", { required: true })', "the section 'db' has no field 'hots'"],
    ['map("a", "bd.host")', "the schema has no section 'bd'"],
    ['map("a", "db")', "name a field too, as in 'db.field'"],
    ['map("a.*", "db", "<name>")', "the pattern captures no 'name'"],
    ['mapObject("a", "bd", () => {})', "the schema has no section 'bd'"],
    ['mapObject("a", "db", (db) => db.map("b", "hots"))', "the section 'db' has no field 'hots'"],
  ];
  const program = [
    'import { defineSchema, field, mapperBuilder, section } from "confmap";',
    "const builder = mapperBuilder(defineSchema({ db: section({ host: field.string(), port: field.int() }) }));",
    ...cases.map(([call]) => `builder.${call};`),
  ];
  const dir = folder({ "main.mts": program.join("\n") });
  fs.mkdirSync(path.join(dir, "node_modules"));
  fs.symlinkSync(root, path.join(dir, "node_modules/confmap"), "junction");
  const errors = compile(["--skipLibCheck", "main.mts"], dir).stdout.split(/^(?=main)/m);
  assert.equal(errors.length, cases.length, errors.join(""));
  for (const [at, [, words]] of cases.entries()) assert.ok(errors[at].includes(words), errors[at]);
});

test.run();
