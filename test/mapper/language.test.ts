import { test } from "uvu";
import { defineSchema, field, section } from "../../src/index.js";
import { table } from "./table.js";

const PASS = "<p...> -> <p...>";
const SERVERS = "s: [{name: web, port: 1}, {name: db, port: 2}]";

// biome-ignore format: one case to a line
table("patterns", [
  ["a key, in its letter case", "a.b -> x", "a: {b: 1, B: 2}", { x: 1 }],
  ["a quoted key", '"a.b" -> x', "{a.b: 1, a: {b: 2}}", { x: 1 }],
  ["only own keys", "constructor -> x\ntoString -> y", "a: 1", {}],
  ["__proto__ is a key", "<k> -> x.<k>", "__proto__: 1", JSON.parse('{"x":{"__proto__":1}}')],
  ["keys are text", "80 -> x\ntrue -> y", "{80: a, true: b}", { x: "a", y: "b" }],
  ["* is one key", "*.b -> x", "{a: {b: 1}, c: {d: {b: 2}}}", { x: 1 }],
  ["* does not enter lists", "a.* -> x", "a: [1]", {}],
  ["both spellings of a capture", "<a>.{b} -> {a}.<b>", "p: {q: 1}", { p: { q: 1 } }],
  ["the innermost of a repeated name", "<k>.<k> -> x.<k>", "p: {q: 1}", { x: { q: 1 } }],
  ["part of a key", "srv<n>_ip -> ip.<n>", "{srv1_ip: a, srv_ip: b}", { ip: { 1: "a" } }],
  ["parts, shortest first", "<a>_<b> -> <a>.<b>", "p_q_r: 1", { p: { q_r: 1 } }],
  ["a part is whole characters", "<a><b> -> <a>.<b>", { "😀x": 1 }, { "😀": { x: 1 } }],
  ["a choice", "(host|hostname) -> x[]", "{hostname: a, hosts: b, host: c}", { x: ["a", "c"] }],
  ["an index", "a[1] -> x\na[2] -> y", "a: [p, q]", { x: "q" }],
  ["a captured index", "a[<i>] -> x.n<i>", "a: [p, q]", { x: { n0: "p", n1: "q" } }],
  ["a selector", 's[name="db"].port -> x', SERVERS, { x: 2 }],
  ["a capturing selector", "s[name=<n>].port -> x.<n>", SERVERS, { x: { web: 1, db: 2 } }],
  ["a selector reads the text as written", 's[v="1.10"].n -> x', "s: [{v: 1.1, n: a}, {v: 1.10, n: b}]", { x: "b" }],
  ["a selector needs a scalar", "s[n=<n>].v -> x.<n>", "s: [{n: [a], v: 1}, {n: null, v: 2}, {v: 3}]", {}],
  ["undefined is absent, to a selector", "s[n=<n>].v -> x.<n>", { s: [{ n: undefined, v: 1 }] }, {}],
  ["undefined is absent, as a text", "a -> x", { a: { "#text": undefined, b: 1 } }, { x: { b: 1 } }],
  ["undefined is absent, to a catch-all", PASS, { a: { b: undefined } }, { a: {} }],
  ["** crosses maps and lists, or nothing", "**.k -> x[]", "{k: 1, a: [{b: {k: 2}}]}", { x: [1, 2] }],
  ["** matches a value once, shortest first", "<p...>.<q...>.k -> x.<p>-<q>", "a: {k: 1}", { x: { "-a": 1 } }],
  ["a lone value is a list of one", "a[*] -> x[]\na[0] -> y\na[1] -> z", "a: p", { x: ["p"], y: "p" }],
  ["null is no list", "a[*] -> x[]", "a: null", {}],
  ["empty values match", "<k> -> x.<k> required", "{a: '', b: false, c: 0, d: null}", { x: { a: "", b: false, c: 0, d: null } }],
  ["a root that is a list", "a -> x", "[1]", "not-a-mapping"],
  ["an empty file", PASS, "", {}],
  ["rules do not hide values from each other", "a -> x\na.b -> y\na ignore", "a: {b: 1}", { x: { b: 1 }, y: 1 }],
]);

// biome-ignore format: one case to a line
table("catch-alls", [
  ["pass the rest", `a.b -> x\n${PASS}`, "{a: {b: 1, c: 2}, l: [1], e: {}}", { x: 1, a: { c: 2 }, l: [1], e: {} }],
  ["may match no step", "a.<r...> -> x.<r...>", "a: 1", { x: 1 }],
  ["leave what is ignored", `a ignore\n${PASS}`, "{a: {b: 1}, c: 2}", { c: 2 }],
  ["a block takes nothing", `a {\n b -> x\n}\n${PASS}`, "a: {b: 1, c: 2}", { x: 1, a: { c: 2 } }],
  ["a list is a leaf", "** -> x[]", "a: [1, 2]", { x: [[1, 2]] }],
  ["a list with a match is entered", `a[1] ignore\n${PASS}`, "a: [p, q, r]", { a: ["p", "r"] }],
  ["a list with a start is entered", `a[0].** ignore\n${PASS}`, "a: [p, q]", { a: ["q"] }],
  ["the deepest start has a leaf", `${PASS}\na.** ignore\na.b.<r...> -> x.<r...>`, "{a: {b: {c: 1}, d: 2}, e: 3}", { x: { c: 1 }, e: 3 }],
  ["then the earliest", "*.<r...> -> x.<r...>\na.<r...> -> y.<r...>", "a: {b: 1}", { x: { b: 1 } }],
  ["append nulls in document order", "a.** -> x[]", "a: {p: null, q: 1, r: {}, s: 2}", { x: [null, 1, {}, 2] }],
  ["move a section to the top", "app.<r...> -> <r...>", "app: {a: 1}", { a: 1 }],
  ["move an empty section to the top", "(a|b).<r...> -> <r...>", "{a: {}, b: null}", {}],
  ["cannot move a scalar to the top", "app.<r...> -> <r...>", "app: 1", "invalid-value"],
  ["an empty file has no removed key", '** removed "all gone"', "", {}],
]);

// biome-ignore format: one case to a line
table("options", [
  ["relaxed keys", "use relaxed\napi_key -> x", "API-Key: 1", { x: 1 }],
  ["relaxed keeps captures as spelt", "use relaxed\n<k>_url -> x.<k>", "{Db-URL: 1, curl: 2}", { x: { Db: 1 } }],
  ["relaxed selectors", 'use relaxed\ns[the_name="a"].v -> x', "s: [{theName: a, v: 1}, {theName: A, v: 2}]", { x: 1 }],
  ["two relaxed spellings", "use relaxed\na_b -> x", "{a_b: 1, aB: 2}", "ambiguous-match"],
  ["dotted keys", "use dotted\na.b.<k> -> x.<k>", "{a.b.c: 1, a: {b.d: 2}}", { x: { c: 1, d: 2 } }],
  ["dotted splits quoted keys", 'use dotted\n"a.b" -> x', "a: {b: 1}", { x: 1 }],
  ["one path spelt twice", "use dotted\na.b -> x", "{a.b: 1, a: {b: 1}}", "duplicate-key"],
  ["a map taken whole keeps its spelling", "use dotted\na -> x", "{a: {b.c: 1}, a.d.e: 2}", { x: { "b.c": 1, "d.e": 2 } }],
  ["a text beside keys", "use dotted\naudit -> x\naudit.dir -> y", "{audit: on, audit.dir: /x}", { x: "on", y: "/x" }],
  ["only the text is taken", `ttl -> x\n${PASS}`, { ttl: { "#text": "5", "@unit": "s" } }, { x: "5", ttl: { "@unit": "s" } }],
  ["a catch-all passes a text on", `use dotted\n${PASS}`, "{a: 1, a.b: 2}", { a: { "#text": 1, b: 2 } }],
  ["dotted wildcards skip the text", "use dotted\na.<k> -> x.<k>", "{a: 1, a.b: 2}", { x: { b: 2 } }],
  ["a list beside keys is still a list", "use dotted\na[*] -> x[]", "{a: [1, 2], a.b: 3}", { x: [1, 2] }],
]);

// biome-ignore format: one case to a line
table("targets", [
  ["a block's target goes on", "e.<e> -> s {\n a -> <e>-a\n b -> $.t.b\n}", "e: {dev: {a: 1, b: 2}}", { s: { "dev-a": 1 }, t: { b: 2 } }],
  ["captured text is inserted as it is", "<a>.<b> -> x.<a>", { "p.<b>$&": { q: 1 } }, { x: { "p.<b>$&": 1 } }],
  ...Object.entries({ lower: "myhttp_port", upper: "MYHTTP_PORT", kebab: "my-http-port", snake: "my_http_port", camel: "myHttpPort" })
    .map(([filter, key]) => [filter, `<k> -> <k|${filter}>`, "myHTTP_port: 1", { [key]: 1 }]),
  ["joined steps", "<r...> -> x.<r>", "a: {b: 1}", { x: { "a.b": 1 } }],
  ["no steps, joined, give no key", "a.<r...> -> x.<r>", "a: 1", { x: 1 }],
  ["joined steps drop #text", "use dotted\n<r...> -> x.<r>", "{a: 1, a.b: 2}", { x: { a: 1, "a.b": 2 } }],
  ["appends go by rule, then document", "c -> x[]\n(a|b) -> x[]", "{b: 1, a: 2, c: 3}", { x: [3, 1, 2] }],
  ["document order holds for digits", "* -> x[]", "{2: a, 1: b}", { x: ["a", "b"] }],
  ["a list is appended as one item", "a -> x[]", "a: [1]", { x: [[1]] }],
  ["an empty list gives an empty list", `a[*].h -> x[]\nb[<i>] -> y[<i>]\n${PASS}`, "{a: [], b: []}", { x: [], y: [] }],
  ["an empty list is matched once", "<p...>[*].a[*] -> x.<p>[]", "s: [{a: []}]", { x: { s: [] } }],
  ["equal indexes share an item", "h[<i>] -> x[<i>].h\np[<i>] -> x[<i>].p", "{h: [a, b], p: [1]}", { x: [{ h: "a", p: 1 }, { h: "b" }] }],
  ["a catch-all shares it too", `s[<i>].a -> s[<i>].b\n${PASS}`, "s: [{a: 1, c: 2}, {c: 3}]", { s: [{ b: 1, c: 2 }, { c: 3 }] }],
  ["also of a lone value", `s[<i>].a -> s[<i>].b\n${PASS}`, "s: {a: 1, c: 2}", { s: [{ b: 1, c: 2 }] }],
  ["items leave no holes", "s<n> -> x[<n>]", "{s10: b, s2: a}", { x: ["a", "b"] }],
  ["an index must be digits", "s<n> -> x[<n>]", "sx: a", "invalid-value"],
  ["indexed items come first", "b -> x[]\na[<i>] -> x[<i>]", "{a: [1], b: 2}", { x: [1, 2] }],
  ["an unknown capture", "a -> x.<k>", "", "unknown-capture"],
]);

const schema = defineSchema({
  db: section({
    host: field.string(),
    port: field.int(),
    wait: field.duration(),
    ports: field.intList(),
    tags: field.keyValue(),
  }),
  log: section({ "log-level": field.string(), level: field.string(), file: field.string() }, { prefix: "log-" }),
});

// biome-ignore format: one case to a line
table("with a schema", [
  ["fixed names are checked at once", "a -> bd.host\nb -> db.hots\nc -> db", "", "unknown-section unknown-field missing-target"],
  ["captured names when they match", "<s>.<f> -> <s>.<f>", "{db: {hots: 1}, bd: {host: 1}}", "unknown-field unknown-section"],
  ["a catch-all leaves what names no field", PASS, "{db: {host: h, hots: 1}, x: 1}", { db: { host: "h" } }],
  ["the prefix is tried first", "a -> log.level\nb -> log.file", "{a: x, b: y}", { log: { "log-level": "x", file: "y" } }],
  ["values convert from their text", "a -> db.host\nb -> db.port", "{a: 1.10, b: '80'}", { db: { host: "1.10", port: 80 } }],
  ["durations and null stay", "a -> db.wait\nb -> db.port", "{a: 90s, b: null}", { db: { wait: "90s", port: null } }],
  ["a bad value", "a -> db.port", "a: 4.7", "invalid-value"],
  ["steps inside a field", "p[*] -> db.ports[]\nt.<k> -> db.tags.<k>", "{p: ['1'], t: {a: 2}}", { db: { ports: [1], tags: { a: "2" } } }],
  ["no steps inside a scalar", "a -> db.host.x", "", "invalid-rule"],
  ["a field gets a place's text", `use dotted\n${PASS}\ndb.host.x ignore`, "{db.host: h, db.host.x: 1}", { db: { host: "h" } }],
  ["equal after conversion", "* -> db.port", "{a: 1, b: '1'}", { db: { port: 1 } }],
], { schema });

// biome-ignore format: one case to a line
table("conflicts", [
  ["equal values of one rule", "* -> x", "{a: {p: [1], q: 2}, b: {q: 2, p: [1]}}", { x: { p: [1], q: 2 } }],
  ["equal after transforms", "* -> x | lower", "{a: A, b: a}", { x: "a" }],
  ["different values of one rule", "* -> x", "{a: 1, b: 2}", "ambiguous-match"],
  ["two rules, even with equal values", "a -> x\nb -> x", "{a: 1, b: 1}", "collision"],
  ["one inside the other", "a -> x\nb -> x.y", "{a: {}, b: 1}", "collision"],
  ["one around the other", "b -> x.y\na -> x", "{a: {}, b: 1}", "collision"],
  ["a list and a map", "a -> x[]\nb -> x.y", "{a: 1, b: 1}", "collision"],
  ["a catch-all's value", `a -> x\n${PASS}`, "{a: 1, x: 2}", "collision"],
  ["a catch-all's null and empty map yield", `${PASS}\na -> x\nb -> y.z fallback`, "{x: null, y: {}, a: 1, b: 2}", { x: 1, y: { z: 2 } }],
  ["the deeper of them stays", "*.<r...> -> <r...>", "{a: {x: {}}, b: {x: {y: null}}}", { x: { y: null } }],
  ["a fallback alone", "a -> x fallback\nb -> x", "a: 1", { x: 1 }],
  ["a fallback yields", "a -> x fallback\nb -> x", "{a: 1, b: false}", { x: false }],
  ["to an append too", "a -> x[] fallback\nb -> x[]", "{a: 1, b: 2}", { x: [2] }],
  ["but not to null", "a -> x fallback\nb -> x", "{a: 1, b: null}", { x: 1 }],
  ["over null it keeps its own nulls", "a[*] -> x[] fallback\nb -> x", "{a: [null, 1], b: null}", { x: [null, 1] }],
  ["over null it can be ambiguous", "a.* -> x fallback\nb -> x", "{a: {p: null, q: 1}, b: null}", "ambiguous-match"],
  ["the earliest fallback wins", "a -> x fallback\nb -> x deprecated", "{b: 2, a: 1}", { x: 1 }],
  ["unless it is null", "a -> x fallback\nb -> x fallback", "{a: null, b: 2}", { x: 2 }],
  ["a bad value in a fallback that yields", "a -> x | int fallback\nb -> x", "{a: no, b: 1}", "invalid-value"],
  ["a block hands fallback down", "o fallback {\n a -> x\n}\nb -> x", "{o: {a: 1}, b: 2}", { x: 2 }],
  ["required", "a.b -> x required", "a: {}", "required-missing"],
  ["an empty list does not satisfy it", "a[*] -> x[] required", "a: []", "required-missing"],
  ["a required block", "a required {\n b -> x\n}", "c: 1", "required-missing"],
  ["needs only its own pattern", "a required {\n b -> x\n}", "a: {}", {}],
  ["a required child without its block", "a {\n b -> x required\n}", "c: 1", "required-missing"],
  ["removed", 'a removed "gone"\nb removed "gone"', "a: null", "removed-key"],
]);

const selector = (step) => ({
  kind: "map",
  pattern: [{ kind: "key", parts: [{ kind: "text", text: "s" }] }, step],
  target: { steps: [{ kind: "key", parts: [{ kind: "text", text: "x" }] }, { kind: "append" }] },
});
const reordered = [
  selector({ kind: "select", key: "n", text: "a" }),
  selector({ text: "a", key: "n", kind: "select" }),
];
table("rule trees", [["members in any order", { rules: reordered }, "s: [{n: a}]", { x: [{ n: "a" }, { n: "a" }] }]]);

test.run();
