import assert from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { ConfigError, createMapper, formatRules, parseRules } from "../../src/index.js";
import { seeded } from "../support/index.js";
import { ruleSet, text } from "./arbitrary.js";

for (const format of ["rules", "yaml"]) {
  test(`a tree printed as ${format} parses to the same tree, and prints the same again`, () => {
    const property = fc.property(ruleSet(format === "yaml" ? 1 : 0), fc.boolean(), (tree, hasCrlf) => {
      const printed = formatRules(tree, { format });
      const parsed = parseRules(hasCrlf ? printed.replaceAll("\n", "\r\n") : printed, { format });
      assert.deepEqual(parsed, tree, printed);
      assert.equal(formatRules(parsed, { format }), printed);
    });
    fc.assert(property, seeded(200));
  });
}

const layouts = [
  "---\nschema: s.yaml\nmappings:\n  - source: a\n    target: s.f\n  - source: b\n    rules:\n      - source: c\n        rules:\n          - source: d\n            ignore: true\n    target_layer: s\n    required: true\n  -\n    source: e\n    removed: gone\noptions:\n  - relaxed",
  "- rules:\n  - target_field: f\n    source: a\n  - source: b\n    target_field: g\n  source: c\n  target_section: s\n- &shared\n  source: d\n  target: s.d\n- <<: *shared\n  source: e\n- *shared\n...",
  "mappings: [\n  { source: a, target: s.f }, { source: b,\n    rules: [ { source: c, ignore: true },\n    ] },\n  ]",
  "mappings:\n- source: a\n  rules: &inner\n  - source: b\n    ignore: true\n- source: c\n  rules: *inner\n- source: d\n  ignore: true",
  "options: [dotted]\nmappings: []",
].map((layout) => layout.split("\n"));

test("no comment of a mappings.yaml is lost or repeated, wherever it stands", () => {
  const around = fc.record({
    above: fc.array(fc.option(fc.nat(12), { freq: 3 }), { maxLength: 2 }),
    beside: fc.boolean(),
  });
  const withoutComments = (tree) => JSON.stringify(tree, (key, value) => (key === "comments" ? undefined : value));
  const places = fc.array(around, { minLength: 20, maxLength: 20 });
  const property = fc.property(fc.constantFrom(...layouts), places, (layout, all) => {
    const written = [];
    const comment = () => `# note ${written.push(`# note ${written.length + 1}`)}`;
    const lines = [...layout, ""].flatMap((line, at) => [
      ...all[at].above.map((indent) => (indent === null ? "" : " ".repeat(indent) + comment())),
      all[at].beside ? `${line} ${comment()}` : line,
    ]);
    const tree = parseRules(lines.join("\n"), { format: "yaml" });
    assert.equal(withoutComments(tree), withoutComments(parseRules(layout.join("\n"), { format: "yaml" })));
    for (const format of ["rules", "yaml"]) {
      const printed = formatRules(tree, { format });
      assert.deepEqual((printed.match(/# note \d+/g) ?? []).sort(), written.toSorted(), printed);
      assert.deepEqual(parseRules(printed, { format }), tree, `${lines.join("\n")}\n\n${printed}`);
    }
  });
  fc.assert(property, seeded(100));
});

/** Parses and compiles. What parses must survive printing, and every fault must have its place and its own words. */
function survives(input, format) {
  try {
    const tree = parseRules(input, { format });
    assert.deepEqual(parseRules(formatRules(tree), { format: "rules" }), tree);
    createMapper({ ...tree, schema: undefined });
  } catch (thrown) {
    if (!(thrown instanceof ConfigError)) throw thrown;
    for (const { message, line, column, excerpt } of thrown.diagnostics) {
      assert.doesNotMatch(message, /cannot be parsed|undefined/);
      if (format === "rules") assert.ok(line >= 1 && column >= 1 && column <= excerpt.length + 1, message);
    }
  }
}

test("any run of tokens gives a tree or a ConfigError", () => {
  const tokens = [
    "a",
    " -> ",
    " ",
    "\n",
    " {\n",
    "\n}",
    "<x>",
    "{x}",
    "<r...>",
    "[*]",
    "[]",
    "[k=",
    " | f(",
    '"s"',
    ".",
  ];
  const soup = fc.array(fc.oneof(fc.constantFrom(...tokens), fc.constantFrom(...tokens), text), { maxLength: 12 });
  const property = fc.property(soup, fc.constantFrom("source", "target", "target_field", "transform"), (all, key) => {
    const input = all.join("");
    survives(input, "rules");
    survives(input, undefined);
    const target = key === "target_field" ? { target_section: "s" } : { target: "s.f" };
    survives(JSON.stringify([{ source: "a", ...target, [key]: input }]), "json");
  });
  fc.assert(property, seeded());
});

test("a damaged file gives a tree or a ConfigError", () => {
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(4), text), { minLength: 1, maxLength: 2 });
  const property = fc.property(ruleSet(1), fc.constantFrom("rules", "yaml"), damage, (tree, format, edits) => {
    let input = formatRules(tree, { format });
    for (const [place, length, inserted] of edits) {
      const at = place % (input.length + 1);
      input = input.slice(0, at) + inserted + input.slice(at + length);
    }
    survives(input, format);
  });
  fc.assert(property, seeded(200));
});

test.run();
