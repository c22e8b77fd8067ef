// The package as users get it: packed, unpacked somewhere else, and with none of this project's node_modules in reach.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { test } from "uvu";
import { folder, root, run } from "./support/index.js";

const USE = 'console.log(JSON.stringify(createMapper("a -> s.a").map(parseDocument("a: 1", { format: "yaml" }))));';
const dir = folder({
  "esm.mjs": `import { createMapper, parseDocument } from "confmap";\n${USE}`,
  "cjs.cjs": `const { createMapper, parseDocument } = require("confmap");\n${USE}`,
  "types.mts":
    'import { createMapper, type ValueMap } from "confmap";\nexport const map: ValueMap = createMapper("").map({});',
  "types.cts":
    'import confmap = require("confmap");\nexport const map: confmap.ValueMap = confmap.createMapper("").map({});',
  // A library that is built on confmap must be able to name every type that it infers.
  "exports.mts": `import * as c from "confmap";
    export const schema = c.defineSchema({ s: c.section({ n: c.field.int(), f: c.field.file() }) }).merge(c.loadSchema("s").pick());
    export const sources = [c.fromEnv("A"), c.only(["s"], c.fromFiles("f"))];
    export const config = c.resolve(schema, sources);
    export const { values } = config;
    export const live = c.watch(schema);
    export const mapper = c.mapperBuilder(schema).build();
    export const trace = mapper.trace(c.readDocument("f"));
    // @ts-expect-error It is only a type.
    c.Mapper;`,
  "resolves.cjs": `const c = require("confmap");
    c.resolve(c.defineSchema({ s: c.section({ n: c.field.int() }) }), [c.fromFiles("c.yaml"), c.fromEnv("A"), c.fromArgv([])]);
    console.log(Object.keys(require.cache).slice(1).map((file) => require("path").basename(file, ".cjs")).sort().join(" "));`,
  "c.yaml": "s: { n: 1 }",
  "tsconfig.json": {
    compilerOptions: { declaration: true, strict: true, module: "nodenext", target: "es2022", types: [], noEmit: true },
  },
});
const installed = path.join(dir, "node_modules/confmap");
const tool = (name, args, cwd = dir) =>
  execFileSync(path.join(root, "node_modules/.bin", name), args, { cwd, encoding: "utf8" });
let tarball = "";

test.before(() => {
  const packed = execFileSync("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", dir], {
    cwd: root,
    encoding: "utf8",
  });
  tarball = path.join(dir, packed.trim().split("\n").at(-1));
  fs.mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", tarball, "-C", installed, "--strip-components=1"]);
});

for (const file of ["esm.mjs", "cjs.cjs"]) {
  test(`${file} runs`, () =>
    assert.deepEqual(run(`node ${file}`, dir), { status: 0, stdout: '{"s":{"a":1}}\n', stderr: "" }));
}

for (const format of ["esm", "cjs"]) {
  test(`it runs when esbuild bundles it as ${format}`, () => {
    const outfile = path.join(folder(), format === "esm" ? "out.mjs" : "out.cjs");
    buildSync({ entryPoints: [path.join(dir, "esm.mjs")], bundle: true, platform: "node", format, outfile });
    assert.equal(run(["node", outfile], path.dirname(outfile)).stdout, '{"s":{"a":1}}\n');
  });
}

test("a program that only resolves YAML loads no grammar, mapper or other format", () =>
  assert.equal(run("node resolves.cjs", dir).stdout, "core flags index libraries runtime yaml\n"));

test("each part of the build loads by itself", () => {
  for (const part of fs.readdirSync(path.join(installed, "dist/parts")).filter((name) => name.endsWith(".cjs")))
    assert.equal(run(["node", path.join(installed, "dist/parts", part)], dir).status, 0, part);
});

test("the commands run", () => {
  const { bin, version } = JSON.parse(fs.readFileSync(path.join(installed, "package.json"), "utf8"));
  for (const file of Object.values(bin))
    assert.equal(execFileSync(path.join(installed, file), ["--version"], { encoding: "utf8" }), `${version}\n`);
});

test("a command takes no bytecode that is damaged, or for another text", () => {
  const copy = folder();
  fs.cpSync(installed, copy, { recursive: true });
  const main = path.join(copy, "dist/commands/confmap.cjs");
  const source = fs.readFileSync(main, "utf8");
  const help = () => run("node dist/confmap.cjs --help", copy).stdout;
  assert.ok(!fs.readFileSync(path.join(copy, "dist/vendor/chevrotain.cjs.cache")).includes(path.resolve(root)));
  fs.writeFileSync(main, source.replace("Usage:", "USAGE:"));
  assert.match(help(), /^USAGE: confmap/);
  fs.writeFileSync(main, source);
  fs.writeFileSync(`${main}.cache`, `${source}${"other version ".repeat(10)}`);
  assert.match(help(), /^Usage: confmap/);
});

test("the types need no other package, and hold no any", () => {
  const files = tool("tsc", ["--listFiles"])
    .split("\n")
    .filter((file) => file.startsWith(installed));
  assert.equal(files.length, 2);
  for (const file of files)
    assert.doesNotMatch(fs.readFileSync(file, "utf8").replace(/\/\*[\s\S]*?\*\/|"[^"\n]*"/g, ""), /\bany\b(?!:)/, file);
});

test("publint and attw find nothing", () => {
  assert.match(tool("publint", ["run", tarball, "--strict"]), /All good/);
  assert.match(tool("attw", [tarball]), /No problems found/);
});

test.run();
