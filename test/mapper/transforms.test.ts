import { test } from "uvu";
import { table } from "./table.js";

const BAD = Symbol("invalid-value");
const rows = (cases) =>
  cases.map(([pipeline, value, result]) => [
    `${value} | ${pipeline}`,
    `<k> -> x | ${pipeline}`,
    `a: ${value}`,
    result === BAD ? "invalid-value" : { x: result },
  ]);

const ALL_BUT_TWO =
  'string | int | float | bool | list | trim | lower | upper | not | split(",") | join(",") | replace("a", "b") | scale(2) | unit("s") | lookup(a: 1) | parse("json")';

table(
  "built in",
  rows([
    ["string", "1.10", "1.10"],
    ["string", "{b: 1}", BAD],
    ["int", "'42'", 42],
    ["int", "'9007199254740993'", 9007199254740993n],
    ["int", "4.7", BAD],
    ["float", "'1.5'", 1.5],
    ["float", "fast", BAD],
    ["bool", "[Yes, off, 1, f]", [true, false, true, false]],
    ["bool", "2", BAD],
    ["not", "on", false],
    ["list", "'a,b'", ["a,b"]],
    ["list", "[a]", ["a"]],
    ["trim", "' a '", "a"],
    ["lower", "[A, null, [B]]", ["a", null, ["b"]]],
    ["upper", "é", "É"],
    ['split(",")', "'a, b,'", ["a", " b", ""]],
    ['split(",")', "''", []],
    ['split(",")', "['a,b', c]", ["a", "b", "c"]],
    ['split(",") | trim | int', "'1, 2'", [1, 2]],
    ['join("-")', "[a, 1.10]", "a-1.10"],
    ['join("-")', "[{b: 1}]", BAD],
    ['replace(".", "$&")', "a.b.c", "a$&b$&c"],
    ["scale(1000)", "1.005", 1005],
    ["scale(0.001)", "'1500'", 1.5],
    ["scale(2)", "big", BAD],
    ['unit("ms")', "[250, '1.5', 3s]", ["250ms", "1.5ms", "3s"]],
    ['lookup(true: "required", false: "off")', "[true, 'false', True]", ["required", "off", "required"]],
    ["lookup(1.10: a, 1.1: b)", "1.10", "a"],
    ["lookup(a: 1)", "constructor", BAD],
    ["const(true)", "null", true],
    ["capture(k)", "null", "a"],
    ['parse("yaml")', "'b: [1]'", { b: [1] }],
    ['parse("json")', "{b: 1}", { b: 1 }],
    ['parse("json")', "'{'", BAD],
    [ALL_BUT_TWO, "null", null],
  ]),
);

table("captures", [
  ["an index is a number", "a[<i>] -> x[] | capture(i)", "a: [p, q]", { x: [0, 1] }],
  ["a lone value's is 0", "a[<i>] -> x | capture(i)", "a: p", { x: 0 }],
  ["steps are joined", "<p...>.k -> x | capture(p)", "a: {b: {k: 1}}", { x: "a.b" }],
]);

table(
  "refused when the rules compile",
  [
    ["nope", "unknown-transform"],
    ["constructor", "unknown-transform"],
    ["capture(k)", "unknown-capture"],
    ...["trim(1)", "split", 'split("")', 'scale("x")', "lookup(1)", "lookup(a: 1, a: 2)", 'parse("nope")'].map(
      (pipeline) => [pipeline, "invalid-rule"],
    ),
  ].map(([pipeline, code]) => [pipeline, `a -> x | ${pipeline}`, "", code]),
);

const transforms = {
  add: (value, amount) => value + amount,
  trim: () => "mine",
  push: (list) => list.push(1) && list,
  refuse: () => JSON.parse("{"),
  forget: () => undefined,
  later: async () => 1,
};

table(
  "registered",
  rows([
    ["add(2) | string", "1", "3"],
    ["add(2)", "null", null],
    ["trim", "a", "mine"],
    ["push", "[0]", [0, 1]],
    ["refuse", "1", BAD],
    ["forget", "1", BAD],
    ["later", "1", BAD],
  ]),
  { transforms },
);

test.run();
