import { test } from "uvu";
import { reads, refuses } from "./table.js";

reads("toml", [
  ['a = "\\u00e9\\e\\x41" # c\nb = \'C:\\new\'\n"c.d".e = true', { a: "é\x1bA", b: "C:\\new", "c.d": { e: true } }],
  ['a = """\n1\n2 \\\n  3"""""\nb = \'\'\'\n\\\n\'\'\'', { a: '1\n2 3""', b: "\\\n" }],
  ["a = [1_000, 0xff, 0o17, 0b11, -0, 1.5e3, -inf, nan]", { a: [1000, 255, 15, 3, 0, 1500, -Infinity, NaN] }],
  ["a = 9007199254740993", { a: 9007199254740993n }],
  ["a = [2024-02-29, 2024-02-29 07:32:00Z, 07:32]", { a: ["2024-02-29", "2024-02-29 07:32:00Z", "07:32"] }],
  ["a = {\n  b.c = 1, # c\n}", { a: { b: { c: 1 } } }],
  ["[a.b]\n[a]\nx = 1\n[[l]]\n[[l]]\n[l.m]", { a: { b: {}, x: 1 }, l: [{}, { m: {} }] }],
  ["[__proto__]\nx = 1", { ["__proto__"]: { x: 1 } }],
]);

refuses("toml", [
  ["SECRET = 1\nSECRET = 2\n[t]\n[t]", "duplicate-key 2:1", "duplicate-key 4:2"],
  ["a = {}\n[a.SECRET]", "duplicate-key 2:2"],
  ["a = []\n[[a]]", "duplicate-key 2:3"],
  ["a.b = 1\n[a]", "duplicate-key 2:2"],
  ["a = SECRET", "syntax 1:5"],
  ["a = 007", "syntax 1:5"],
  ["a = 2023-02-29", "syntax 1:5"],
  ['a = "SECRET\nb = 1', "syntax 1:5"],
  ['a = "C:\\SECRET"', "syntax 1:8"],
  ["a = 1 SECRET", "syntax 1:7"],
  ["a = [1,\n", "syntax 1:5"],
  ["[SECRET", "syntax 1:8"],
  ["a = 1\rb = 2\n", "syntax 1:6"],
]);

test.run();
