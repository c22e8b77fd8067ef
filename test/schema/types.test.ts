import assert from "node:assert/strict";
import os from "node:os";
import path from "node:path";
import { test } from "uvu";
import { field, fromFiles, fromValues } from "../../src/index.js";
import { file, settled, told, variables } from "../runtime/setup.js";
import { codesOf, faults, folder } from "../support/index.js";

const fromText = (type, text, options = {}) => settled(field[type](options), variables({ APP_S_V: text }));
const fromYaml = (type, text) => settled(field[type](), file("c.yaml", `s:\n  v: ${text}\n`));
const modes = { choices: ["ro", "rw"] };

for (const [type, text, expected, options] of [
  ["string", " 007 ", " 007 "],
  ["string", "", "", { default: "x" }],
  ["secret", "", "", { default: "x" }],
  ["int", "", 3, { default: 3 }],
  ["int", "010", 10],
  ["int", " -5 ", -5],
  ["int", "0x10", 16],
  ["int", "1e3", 1000],
  ["bigint", "9007199254740993", 9007199254740993n],
  ["bigint", "1", 1n],
  ["float", ".5", 0.5],
  ["float", "-inf", Number.NEGATIVE_INFINITY],
  ...["true", "T", "Yes", "ON", "1"].map((text) => ["bool", text, true]),
  ...["FALSE", "f", "no", "Off", "0"].map((text) => ["bool", text, false]),
  ["date", "2024-02-29", new Date("2024-02-29T00:00Z")],
  ["date", "2024-02-29 12:00+02:00", new Date("2024-02-29T10:00Z")],
  ["duration", "1h30m", 5_400_000],
  ["duration", "1.1s", 1100],
  ["duration", "2 days", 172_800_000],
  ["duration", "0", 0],
  ["duration", "45", 45_000, { unit: "s" }],
  ["duration", "45ms", 45, { unit: "s" }],
  ["size", "512", 512],
  ["size", "1M", 2 ** 20],
  ["size", "1MiB", 2 ** 20],
  ["size", "1MB", 10 ** 6],
  ["size", "2", 2048, { unit: "KiB" }],
  ["url", "postgres://pg:5432/db", "postgres://pg:5432/db"],
  ["ip", "::1", "::1"],
  ["path", "a/../b", path.resolve("b")],
  ["path", "~/b", path.join(os.homedir(), "b")],
  ["choice", "rw", "rw", modes],
  ["choiceList", "rw, ro", ["rw", "ro"], modes],
  ["stringList", "a, b", ["a", "b"]],
  ["stringList", "[a, b]", ["a", "b"]],
  ["stringList", '["a,b", 1.10]', ["a,b", "1.10"]],
  ["stringList", "[::1],[::2]", ["[::1]", "[::2]"]],
  ["stringList", "[]", [], { default: ["a"] }],
  ["stringList", "", ["a"], { default: ["a"] }],
  ["intList", "80,443", [80, 443]],
  ["floatList", "[0.5, 2]", [0.5, 2]],
  ["keyValue", "a=1, b:2", { a: "1", b: "2" }],
  ["keyValue", '{"a": 1.0}', { a: "1.0" }],
  ["keyValue", "url=http://x?a=b,db:5432=up", { url: "http://x?a=b", "db:5432": "up" }],
  ["keyValue", "url:http://x?a=b,auth:Basic eDp5=,key:eA==", { url: "http://x?a=b", auth: "Basic eDp5=", key: "eA==" }],
  ["keyValue", "__proto__=x", JSON.parse('{"__proto__": "x"}')],
  ["any", "1", "1"],
]) {
  test(`${type} from the text ${JSON.stringify(text)}`, () =>
    assert.deepEqual(fromText(type, text, options), expected));
}

for (const [type, text, words, options] of [
  ["int", "4.7", /a whole number, not "4.7"/],
  ["int", "1,000", /a whole number/],
  ["int", "1.000", /a whole number/],
  ["int", "9007199254740993", /the type bigint/],
  ["float", "1,5", /a number/],
  ["float", "NaN", /a number/],
  ["float", "9007199254740993", /a float can hold/],
  ["float", "1e999", /a float can hold/],
  ["bool", "y", /true or false/],
  ["date", "2023-02-29", /a date/],
  ["date", "01/02/2024", /like 2024-02-29/],
  ["duration", "45", /needs a unit/],
  ["duration", "1h30", /a duration/],
  ["duration", "1M", /a duration/],
  ["size", "-1", /from 0/],
  ["size", "0.5", /whole number of bytes/],
  ["url", "localhost:80", /scheme/],
  ["ip", "10.0.0.256", /an IP address/],
  ["choice", "RW", /did you mean "rw"/, modes],
  ["intList", "1,x", /not "x"/],
  ["stringList", "['a', 'b']", /valid JSON array/],
  ["keyValue", "a", /key=value/],
]) {
  test(`${type} refuses ${text}`, () => {
    const report = told(faults(() => fromText(type, text, options)));
    assert.match(report, /^invalid-value: APP_S_V \(for s\.v\) must be /);
    assert.match(report, words);
  });
}

for (const [type, text, expected] of [
  ["string", "1.10", "1.10"],
  ["string", "True", "True"],
  ["int", '"12"', 12],
  ["bool", "off", false],
  ["stringList", "a,b", ["a,b"]],
  ["stringList", "[007, 1e3]", ["007", "1e3"]],
  ["intList", "5", [5]],
  ["keyValue", "{a: 1.0}", { a: "1.0" }],
  ["any", "{a: [1, null]}", { a: [1, null] }],
]) {
  test(`${type} from the YAML ${text}`, () => assert.deepEqual(fromYaml(type, text), expected));
}

test("YAML of the wrong shape is refused", () => {
  for (const [type, text] of [
    ["int", '""'],
    ["string", "[a]"],
    ["keyValue", "a=1"],
    ["keyValue", "{a: [1]}"],
    ["stringList", "[a, null]"],
  ]) {
    assert.deepEqual(
      codesOf(() => fromYaml(type, text)),
      ["invalid-value"],
      text,
    );
  }
});

test("in code a duration is milliseconds, and a function is no text", () => {
  const given = (v) => fromValues({ s: { v } });
  assert.equal(settled(field.duration({ unit: "s" }), given(1500)), 1500);
  assert.equal(settled(field.duration({ default: 1500 })), 1500);
  assert.equal(settled(field.duration({ default: 2, unit: "s" })), 2000);
  assert.deepEqual(settled(field.date(), given(new Date(5))), new Date(5));
  assert.match(
    told(
      faults(() =>
        settled(
          field.string(),
          given(() => "x"),
        ),
      ),
    ),
    /not a function/,
  );
});

const dir = folder({
  "a.txt": "one\r\ntwo\r\n",
  "b.txt": "three\n",
  "list.json": ["x", "y"],
  "table.csv": "name\nx\n",
  "map.toml": "a = 1\n",
  "maps.jsonl": '{"a": 2}\n\n{"a": 3}\n',
  "broken.yaml": "a: [\n",
});
const beside = (type, v, options = {}) => {
  const relative = (name) => `../${path.basename(dir)}/${name}`;
  const config = folder({ "c.json": { s: { v: Array.isArray(v) ? v.map(relative) : relative(v) } } });
  return settled(field[type](options), fromFiles([path.join(config, "c.json")]));
};
const data = { path: path.join(dir, "b.txt"), name: "b.txt", size: 6, content: "three\n" };

for (const [type, v, expected] of [
  ["path", "gone.txt", path.join(dir, "gone.txt")],
  ["file", "b.txt", data],
  ["fileList", ["b.txt", "b.txt"], [data, data]],
  ["stringFromFile", "b.txt", "three\n"],
  ["stringFromFiles", ["a.txt", "b.txt"], "one\r\ntwo\r\nthree\n"],
  ["stringListFromFile", "a.txt", ["one", "two"]],
  ["stringListFromFiles", ["list.json", "table.csv"], ["x", "y", "x"]],
  ["objectFromFile", "map.toml", { a: 1 }],
  ["objectListFromFile", "maps.jsonl", [{ a: 2 }, { a: 3 }]],
  ["objectListFromFiles", ["map.toml", "maps.jsonl"], [{ a: 1 }, { a: 2 }, { a: 3 }]],
]) {
  test(`${type} counts from the file that set it`, () => assert.deepEqual(beside(type, v), expected));
}

test("a fault in a named file tells both files", () => {
  assert.match(told(faults(() => beside("file", "gone.txt"))), /^c\.json:1 unreadable-file: s\.v names .*gone\.txt/);
  assert.match(told(faults(() => beside("objectFromFile", "broken.yaml"))), /syntax: s\.v names .*broken\.yaml, line/);
  assert.match(told(faults(() => beside("objectFromFile", "maps.jsonl"))), /holds one map/);
  assert.match(told(faults(() => beside("stringFromFile", "b.txt", { maxLength: 2 }))), /at most 2 characters long$/);
});

test("only the file that wins is read", () => {
  const sources = [variables({ APP_S_V: "gone.txt" }), variables({ APP_S_V: data.path })];
  assert.equal(settled(field.stringFromFile(), ...sources), "three\n");
});

test.run();
