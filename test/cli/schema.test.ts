import assert from "node:assert/strict";
import { test } from "uvu";
import { folder, run } from "../support/index.js";

const dir = folder({
  "s.yaml": `
sections:
  - slug: db
    name: Database
    fields:
      - { name: port, type: int, default: 5432, min: 1, help: "TCP | UDP\\nport" }
      - { name: mode, type: choice, choices: [ro, rw], required: true, flag: false }
      - { name: key, type: secret, default: CANARY }
`,
  "bad.yaml": "{slug: db, fields: [{name: port, type: itn}]}",
});
const schema = (args) => run(`confmap schema s.yaml ${args}`.trim(), dir).stdout;

test("it prints a JSON Schema unless told, which requires nothing with --partial", () => {
  assert.deepEqual(JSON.parse(schema("")).properties.db.required, ["mode"]);
  assert.doesNotMatch(schema("--partial"), /required/);
});

test("the .env.example", () =>
  assert.equal(
    schema("-o env --env-prefix my-app"),
    `## Database

# TCP | UDP port (int; at least 1)
MY_APP_DB_PORT=5432

# (choice; one of ro, rw; required)
MY_APP_DB_MODE=

# (secret)
# MY_APP_DB_KEY=
`,
  ));

test("the table of settings", () =>
  assert.equal(
    schema("-o markdown --env-prefix A"),
    `| Setting | Type | Default | Variable | Flag | Description |
|---|---|---|---|---|---|
| db.port | int | 5432 | A_DB_PORT | --db-port | TCP \\| UDP port (at least 1) |
| db.mode | choice |  | A_DB_MODE |  | (one of ro, rw; required) |
| db.key | secret |  | A_DB_KEY | --db-key |  |
`,
  ));

test("a fault prints nothing, and sets the status", () => {
  for (const [args, expected] of Object.entries({ "bad.yaml": 1, "none.yaml": 2, "s.yaml -o xml": 2 })) {
    const { status, stdout } = run(`confmap schema ${args}`, dir);
    assert.deepEqual([status, stdout], [expected, ""], args);
  }
});

test.run();
