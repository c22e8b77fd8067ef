import assert from "node:assert/strict";
import path from "node:path";
import { test } from "uvu";
import {
  createMapper,
  defineSchema,
  field,
  fromArgv,
  fromFiles,
  parseRules,
  resolve,
  section,
} from "../../src/index.js";
import { codesOf, faults, folder } from "../support/index.js";
import { file, schemaOf, settled, told } from "./setup.js";

const schema = schemaOf({
  port: field.int({ aliases: ["listen", { name: "old", deprecated: "since 2" }] }),
  tags: field.stringList(),
  gone: field.int({ deprecated: true }),
});
const trail = field.stringList({ merge: "append" });
const marked = (...names) => folder(Object.fromEntries(names.map((name) => [name, { s: { v: name } }])));

for (const [name, text] of Object.entries({
  "c.yaml": "s: {port: 1, tags: [a, b]}",
  "c.json": '{"$schema": "x", "s": {"listen": 1, "tags": ["a", "b"]}}',
  "c.toml": '[s]\nport = 1\ntags = ["a", "b"]',
  "c.ini": "[s]\nport = 1\ntags = a, b\ngone =",
  "c.properties": "s.port=1\ns.tags=a,b",
  "c.xml": "<config><s><port>1</port><tags>a</tags><tags>b</tags></s></config>",
})) {
  test(`the section/field layout in ${name}`, () => {
    const { values, diagnostics } = resolve(schema, [file(name, text)]);
    assert.deepEqual([values.s, diagnostics], [{ port: 1, tags: ["a", "b"] }, []]);
  });
}

for (const [name, text, port, words] of [
  ["c.yaml", "", undefined, /^$/],
  ["c.yaml", "s:\n", undefined, /^$/],
  ["c.yaml", "s:\n  prot: 1", undefined, /^c\.yaml:2 unknown-key: s\.prot .* did you mean "port"\?$/],
  ["c.yaml", "net: {port: 1}", undefined, /net is not a section .* the sections are s$/],
  ["c.yaml", "s: {old: 1}", 1, /deprecated-key: s\.old is deprecated: since 2 \| its replacement is s\.port$/],
  ["c.yaml", "s: {old: 1, port: 2}", 2, /deprecated-key/],
  ["c.yaml", "s: {listen: 2, port: 2}", 2, /^$/],
  ["c.yaml", "s: {gone: 1}", undefined, /s\.gone is deprecated/],
  ["c.xml", '<c><s><port unit="x">1</port></s></c>', 1, /@unit .* s\.port takes only the text/],
  [".env", "APP_S_PORT=1", undefined, /--dotenv/],
]) {
  test(`the warnings for ${JSON.stringify(text)}`, () => {
    const { values, diagnostics } = resolve(schema, [file(name, text)]);
    assert.equal(values.s.port, port);
    assert.match(told(diagnostics), words);
  });
}

test("faults of layout", () => {
  for (const [text, code] of [
    ["s: {listen: 1, port: 2}", "collision"],
    ["s: 1", "invalid-value"],
    ["[1]", "not-a-mapping"],
  ]) {
    assert.deepEqual(
      codesOf(() => resolve(schema, [file("c.yaml", text)])),
      [code],
    );
  }
  assert.deepEqual(
    codesOf(() => resolve(schema, [file("c.yaml", "x: 1")], { strict: true })),
    ["unknown-key"],
  );
  assert.deepEqual(
    codesOf(() => resolve(schema, [file("c.yaml", "x: 1", { strict: true })])),
    ["unknown-key"],
  );
});

test("fields of the section default may stand at the top", () => {
  const flat = defineSchema({ default: section({ port: field.int() }) });
  assert.equal(resolve(flat, [file("c.yaml", "port: 1")]).values.default.port, 1);
});

test("files and globs are read in order, and each one sought is listed", () => {
  const dir = marked("z.json", "d/2.json", "d/1.json", "[x].json");
  const at = (name) => path.join(dir, name);
  const names = [
    at("z.json"),
    { path: at("gone.json"), optional: true },
    at("d/*.json"),
    at("e/*.json"),
    at("[x].json"),
  ];
  const { values, files } = resolve(schemaOf({ v: trail }), [fromFiles(names)]);
  assert.deepEqual(values.s.v, ["z.json", "d/1.json", "d/2.json", "[x].json"]);
  assert.deepEqual(
    files.filter(({ found }) => !found).map(({ path }) => path),
    [at("gone.json"), at("e/*.json")],
  );
});

test("a file that cannot be read is one fault, and hides no other", () => {
  const dir = folder({ "bad.yaml": "s: [" });
  const at = (name) => path.join(dir, name);
  const names = [at("gone.yaml"), { path: at("*.ini"), optional: false }, at("bad.yaml/*.x"), at("bad.yaml")];
  const found = codesOf(() => settled(field.int({ required: true }), fromFiles(names)));
  assert.deepEqual(found.sort(), ["syntax", "unreadable-file", "unreadable-file", "unreadable-file"]);
  assert.deepEqual(
    codesOf(() => settled(trail, fromFiles([new URL("data:,a")]))),
    ["usage"],
  );
});

test("the usual places, the named files, then each --config", () => {
  const order = [
    "xdg/confmap-test/config.json",
    ".confmap-test/config.json",
    "confmap-test.json",
    "home.json",
    "a,1.json",
    "b.json",
  ];
  const dir = marked(...order);
  const [cwd, { HOME }] = [process.cwd(), process.env];
  process.chdir(dir);
  process.env.HOME = dir;
  try {
    const files = fromFiles(["~/home.json"], {
      app: "confmap-test",
      env: { HOME: dir, XDG_CONFIG_HOME: path.join(dir, "xdg") },
    });
    const flags = fromArgv(["--config", "a,1.json", "--config=b.json"]);
    assert.deepEqual(settled(trail, flags, fromFiles([]), files, fromFiles([], { configFlag: false })), order);
    assert.deepEqual(
      codesOf(() => settled(trail, fromFiles([], { optional: true }), fromArgv(["--config=gone.json"]))),
      ["unreadable-file"],
    );
  } finally {
    process.chdir(cwd);
    process.env.HOME = HOME;
  }
});

for (const options of [{ schema }, {}]) {
  test(`a mapper ${options.schema ? "with" : "without"} the schema gives file, line and rule`, () => {
    const mapper = createMapper(parseRules("net.tags -> s.tags\nnet.p -> s.port", { file: "r.rules" }), options);
    const config = resolve(schema, [file("c.ini", "[net]\ntags = a,b\nx = 1\np = 80", { mapper })]);
    const { line, path, rule } = config.explain("s.port").winner;
    assert.deepEqual([config.values.s, line, path, rule.line], [{ port: 80, tags: ["a", "b"] }, 4, "net.p", 2]);
    assert.match(told(config.diagnostics), /^c\.ini:3 unmapped-key[^\n]*$/);
    assert.deepEqual(
      codesOf(() => resolve(schema, [file("c.ini", "[net]\np = x", { mapper })])),
      ["invalid-value"],
    );
    assert.deepEqual(
      codesOf(() => resolve(schema, [file("c.ini", "x = 1", { mapper })], { strict: true })),
      ["unmapped-key"],
    );
  });
}

test("a function maps any document, and must give a map", () => {
  const mapped = (name, text, mapper) => resolve(schema, [file(name, text, { mapper })]).values.s;
  assert.deepEqual(
    mapped("c.ini", "t = a,b", ({ t, p }) => ({ s: { tags: t, port: p } })),
    { tags: ["a", "b"] },
  );
  assert.deepEqual(
    mapped("c.json", '["a,b"]', (tags) => ({ s: { tags } })),
    { tags: ["a,b"] },
  );
  for (const mapper of [() => {}, async () => ({})]) {
    assert.match(told(faults(() => mapped("c.json", "{}", mapper))), /^c\.json not-a-mapping: the function/);
  }
  assert.deepEqual(
    codesOf(() => mapped("c.json", "{}", (data) => data.a.b)),
    ["source-failed"],
  );
});

test.run();
