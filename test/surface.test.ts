// What a program may rely on. A line of surface.txt is never removed or changed; UPDATE=1 adds the new ones.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import * as library from "../dist/index.js";
import { codes } from "../src/diagnostics/codes.js";
import { root, run } from "./support/index.js";

const pinned = path.join(root, "test/surface.txt");
const types = fs.readFileSync(path.join(root, "dist/index.d.cts"), "utf8");
const all = (text, pattern) => [...text.matchAll(pattern)].map((found) => found[1]);
const exported = [
  ...all(types, /^export declare \w+ (\w+)/gm),
  ...all(types, /^export type \{ (.*) \}/gm).flatMap((list) =>
    list.split(", ").map((name) => name.replace(/.* as /, "")),
  ),
];

/** The members of every class and interface, exported or not, since options and results have no names of their own. */
function members() {
  return [...types.matchAll(/^(?:export )?declare (?:class|interface) ([A-Za-z]+).*\{\n([\s\S]*?)^\}/gm)].flatMap(
    ([, name, body]) =>
      all(body, /^ {4}(?:readonly |get )?(\w+)/gm)
        .filter((member) => member !== "constructor")
        .map((member) => `member ${name}.${member}`),
  );
}

function flags() {
  const commands = all(run("confmap --help", root).stdout.split("Commands:")[1].split("\n\n")[0], /^ {2}(\w+)/gm);
  return ["map-test", ...commands.map((name) => `confmap ${name}`)].flatMap((command) =>
    all(run(`${command} --help`, root).stdout, /^ {2}((?:-\w, )?--[\w-]+)/gm).map((flag) => `flag ${command} ${flag}`),
  );
}

test("the public surface is the pinned one", () => {
  const lines = [
    ...Object.keys(library).map((name) => `value ${name}`),
    ...exported.filter((name) => !(name in library)).map((name) => `type ${name}`),
    ...members(),
    ...flags(),
    ...codes.map((code) => `code ${code}`),
  ];
  const old = fs.readFileSync(pinned, "utf8").split("\n").filter(Boolean);
  if (process.env.UPDATE) fs.writeFileSync(pinned, `${[...new Set([...old, ...lines])].sort().join("\n")}\n`);
  assert.deepEqual(
    old.filter((line) => !lines.includes(line)),
    [],
    "released, and now gone",
  );
  if (!process.env.UPDATE)
    assert.deepEqual(
      lines.filter((line) => !old.includes(line)),
      [],
      "new, and not pinned",
    );
});

test("each export has a doc comment", () => {
  const lacks = (name) => !RegExp(`\\*/\\n(?:export )?declare \\w+ ${name}(?:_2)?\\b`).test(types);
  assert.deepEqual(exported.filter(lacks), []);
});

test.run();
