import { test } from "uvu";
import { reads, refuses } from "./table.js";

reads("properties", [
  ["# c\n! c\na.b=1\n  c : 2\nd 3\ne\nf==4", { "a.b": "1", c: "2", d: "3", e: "", f: "=4" }],
  ['a="x" # y ; z ', { a: '"x" # y ; z ' }],
  ["a\\ b\\=\\:=\\ \\u00e9\\t\\\\\\q", { "a b=:": " é\t\\q" }],
  ["a=1,\\\n   2,\\\n#3\nk\\\n  ey=\\\\\nb=x\\\n\nc=y\\", { a: "1,2,#3", key: "\\", b: "x", c: "y" }],
  ["# c\\\na=1", { a: "1" }],
  ["\\\n# c\na=1", { a: "1" }],
  ["SECRET=1\nSECRET=2", { SECRET: "2" }, "duplicate-key 2:1"],
  ["__proto__=1", { ["__proto__"]: "1" }],
]);

refuses("properties", [["a=1\nb=C:\\users\\SECRET", "syntax 2:5"]]);

test.run();
