import assert from "node:assert/strict";
import { test } from "uvu";
import {
  asDefault,
  defineSchema,
  except,
  field,
  fromArgv,
  fromValues,
  only,
  replacing,
  resolve,
  section,
} from "../../src/index.js";
import { codesOf, faults } from "../support/index.js";
import { file, schemaOf, settled, told, variables } from "./setup.js";

const given = (v, name = "values") => fromValues({ s: { v } }, { name });
const int = field.int({ default: 0 });
const appending = field.intList({ default: [0], merge: "append" });
const deep = field.any({ merge: "deep" });

for (const [name, one, sources, expected] of [
  ["the highest wins", int, [given(1), given(2)], 2],
  ["undefined sets nothing", int, [given(1), given(undefined)], 1],
  ["null brings the default back", int, [given(1), given(null)], 0],
  ["null with no default", field.int(), [given(1), given(null)], undefined],
  ["a list is replaced", field.intList(), [given([1]), given([2])], [2]],
  ["a map is replaced", field.keyValue(), [given({ a: 1 }), given({ b: 2 })], { b: "2" }],
  ["append", appending, [given([1]), given(2)], [0, 1, 2]],
  ["append after null", appending, [given([1]), given(null), given([2])], [0, 2]],
  ["deep", deep, [given({ a: { b: [1], c: 1 } }), given({ a: { b: [2] } })], { a: { b: [2], c: 1 } }],
  ["deep over a scalar", deep, [given(1), given({ a: 1 })], { a: 1 }],
  ["asDefault beats the schema", int, [asDefault(given(1))], 1],
  ["asDefault yields to a lower source", int, [given(1), asDefault(given(2))], 1],
  ["null goes back to asDefault", int, [asDefault(given(1)), given(2), given(null)], 1],
  ["even if that came late", int, [given(2), asDefault(given(1)), given(null)], 1],
  ["replacing does not merge", appending, [given([1]), replacing(given([2]))], [2]],
]) {
  test(name, () => assert.deepEqual(settled(one, ...sources), expected));
}

const schema = defineSchema({ a: section({ x: int, y: int }), b: section({ x: int }) });
const all = (n) => fromValues({ a: { x: n, y: n }, b: { x: n } });
const justX = fromValues({ a: { x: 2 } });

for (const [name, source, expected] of [
  ["only a section", only(["a"], all(2)), [2, 2, 1]],
  ["only fields, of two sources", only(["a.y", "b.x"], all(2), variables({ APP_B_X: "3", APP_A_X: "bad" })), [1, 2, 3]],
  ["only nothing", only([], all(2)), [1, 1, 1]],
  ["except", except(["a.x", "b"], all(2)), [1, 2, 1]],
  ["except within only", only(["a"], except(["a.x"], fromArgv(["--a-x=2", "--a-y=2", "--b-x=2"]))), [1, 2, 1]],
  [
    "only, of a source of one's own",
    only(["b"], { name: "own", load: () => ({ a: { x: 2 }, b: { x: 2 } }) }),
    [1, 1, 2],
  ],
  ["replacing drops the rest of a section", replacing(justX), [2, 0, 1]],
  ["but not what the source may not set", except(["a.y"], replacing(justX)), [2, 1, 1]],
  ["an earlier result's defaults stay defaults", resolve(schema, [justX]), [2, 1, 1]],
  ["a part of an earlier result", only(["b"], resolve(schema, [all(2)])), [1, 1, 2]],
]) {
  test(name, () => {
    const { a, b } = resolve(schema, [all(1), source]).values;
    assert.deepEqual([a.x, a.y, b.x], expected);
  });
}

test("a misspelt name is a fault even if the source gives nothing", () => {
  assert.match(told(faults(() => resolve(schema, [except(["a.xx"], fromValues({}))]))), /did you mean "a\.x"/);
});

test("an earlier result keeps its origins, and is not merged twice", () => {
  const lists = schemaOf({ v: appending });
  const again = resolve(lists, [resolve(lists, [variables({ APP_S_V: "1" })])]);
  assert.deepEqual(again.explain("s.v").winner, { source: "env", variable: "APP_S_V", value: [0, 1] });
});

test("explain gives the winner and all that it overrode", () => {
  const sources = [file("c.yaml", "s:\n  v: 90s\n"), variables({ APP_S_V: "2m" }), fromArgv(["--s.v", "1h"])];
  const config = resolve(schemaOf({ v: field.duration({ default: "1s" }) }), sources);
  assert.deepEqual(config.explain("s.v"), {
    field: "s.v",
    value: "1h",
    winner: { source: "flag", flag: "--s.v", value: "1h" },
    merged: [],
    overridden: [
      { source: "env", variable: "APP_S_V", value: "2m" },
      { source: "file", file: config.files[0].path, line: 2, column: 3, path: "s.v", value: "1m30s" },
      { source: "default", value: "1s" },
    ],
  });
  assert.deepEqual(
    codesOf(() => config.explain("s.w")),
    ["unknown-field"],
  );
  assert.deepEqual(
    codesOf(() => config.explain("s")),
    ["unknown-field"],
  );
});

test("explain tells what was merged from what was cleared", () => {
  const config = resolve(schemaOf({ v: appending }), [given([1], "one"), given(null, "none"), given([2], "two")]);
  const { winner, merged, overridden } = config.explain("s.v");
  const names = (list) => list.map(({ source }) => source);
  assert.deepEqual([winner.source, names(merged), names(overridden)], ["two", ["default"], ["none", "one"]]);
});

test("the values are frozen, and the caller's data is not", () => {
  const data = { a: [1] };
  const { values } = resolve(schemaOf({ v: field.any() }), [given(data)]);
  assert.ok([values, values.s, values.s.v, values.s.v.a].every(Object.isFrozen));
  assert.ok(![data, data.a].some(Object.isFrozen));
});

test("a bigint does not stop JSON.stringify", () => {
  const config = resolve(schemaOf({ v: field.bigint({ default: 2n ** 64n }) }));
  assert.deepEqual(JSON.parse(JSON.stringify(config)).values, { s: { v: "18446744073709551616" } });
});

test("wrong calls say what to write", () => {
  for (const act of [() => resolve({}, []), () => resolve(schema, justX), () => resolve(schema, [{ a: { x: 1 } }])]) {
    assert.deepEqual(codesOf(act), ["usage"]);
  }
});

test.run();
