import assert from "node:assert/strict";
import { test } from "uvu";
import { formatRules, parseRules } from "../../src/index.js";
import { codesOf } from "../support/index.js";

const untidy = `# Head
use relaxed


"a".{env}->s.{env}-f|unit(ms)   required
debug.**    ignore    # noise
long.name -> s {
"x y" -> $.t.u[]
      # Last
}`;

test("a .rules file is printed with aligned arrows and only the quotes that it needs", () => {
  const tidy = `# Head
use relaxed

a.<env>  -> s.<env>-f | unit("ms") required
debug.** ignore # noise
long.name -> s {
  "x y" -> $.t.u[]
  # Last
}
`;
  assert.equal(formatRules(parseRules(untidy)), tidy);
});

test("mappings.yaml has Glazed's keys wherever they can say it", () => {
  const tidy = `# Head
options:
  - relaxed
mappings:
  - source: a.{env}
    target_section: s
    target_field: "{env}-f"
    transform: unit("ms")
    required: true
  - source: debug.** # noise
    ignore: true
  - source: long.name
    target_section: s
    rules:
      - source: '"x y"'
        target: $.t.u[]
      # Last
`;
  assert.equal(formatRules(parseRules(untidy), { format: "yaml" }), tidy);
});

test("what cannot be printed is an error", () => {
  assert.deepEqual(
    codesOf(() => formatRules(parseRules("a {\n}"), { format: "yaml" })),
    ["unsupported-value"],
  );
  assert.deepEqual(
    codesOf(() => formatRules({ rules: [] }, { format: "toml" })),
    ["usage"],
  );
});

test.run();
