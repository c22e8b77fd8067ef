import { test } from "uvu";
import { reads, refuses } from "./table.js";

reads("xml", [
  ["", {}],
  ['<?xml version="1.0"?>\n<!DOCTYPE a SYSTEM "a.dtd">\n<a>\n  007\n</a>', { a: "007" }],
  ['<a n:k="1"><b/><c>1</c><b u="s"> 5 </b></a>', { a: { "@n:k": "1", b: ["", { "@u": "s", "#text": "5" }], c: "1" } }],
  ["<a>&lt;&#233;&#32;</a>", { a: "<é " }],
  ["<a>\n <![CDATA[ <&\n ]]>\n</a>", { a: " <&\n " }],
  ["<a> x <!-- c --> y\nz<?p?> </a>", { a: "x  y\nz" }],
  ['<a xml:space="preserve"><b> x </b></a>', { a: { "@xml:space": "preserve", b: " x " } }],
  ["<__proto__><x>1</x></__proto__>", { ["__proto__"]: { x: "1" } }],
]);

refuses("xml", [
  ["<a>\n<SECRET>", "syntax 2:8"],
  ["<a>\n</SECRET>", "syntax 2:9"],
  ['<!DOCTYPE a [<!ENTITY SECRET "x">]>\n<a>&SECRET;</a>', "syntax 2:11"],
  ['<a SECRET="1" SECRET="2"/>', "syntax 1:26"],
  ["<a b=SECRET/>", "syntax 1:6"],
  ["<a/><SECRET/>", "syntax 1:12"],
]);

test.run();
