import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import { folder, run } from "../support/index.js";

const files = {
  "old.ini": "[Database]\nServer = hunter2\nPort = 5432\n",
  "old.txt": "DB_HOST=hunter2\n",
  "new.yaml": "db: {host: hunter2, port: 5432}\n",
  "bad.json": '{"a": hunter2',
  "list.json": "[1]",
  "schema.yaml": "sections:\n  - slug: db\n    fields: [{name: host, type: string}, {name: port, type: int}]\n",
};

for (const goal of ["new.yaml", "-s schema.yaml"]) {
  test(`what infer old.ini ${goal} prints is a rules file`, () => {
    const dir = folder(files);
    const { status, stdout, stderr } = run(`confmap infer old.ini ${goal}`, dir);
    assert.deepEqual([status, stderr, stdout.includes("hunter2")], [0, "", false]);
    fs.writeFileSync(path.join(dir, "r.rules"), stdout);
    const mapped = run("confmap map -r r.rules old.ini -o json", dir);
    assert.deepEqual(JSON.parse(mapped.stdout), { db: { host: "hunter2", port: 5432 } });
  });
}

// The arguments, the exit status, and what is said.
const cases = [
  ["old.txt new.yaml --from env", 0, /^DB_HOST -> db.host\n.*only the new file.*db.port/s],
  ["old.ini", 2, /either the new file or a schema/],
  ["old.ini new.yaml -s schema.yaml", 2, /either the new file or a schema/],
  ["bad.json missing.yaml", 2, /bad\.json:1.*missing\.yaml/s],
  ["old.ini list.json", 1, /list\.json.*not-a-mapping/],
];
for (const [line, status, says] of cases) {
  test(`infer ${line}`, () => {
    const result = run(`confmap infer ${line}`, folder(files));
    assert.equal(result.status, status);
    assert.match(status === 0 ? result.stdout : result.stderr, says);
    assert.doesNotMatch(result.stdout + result.stderr, /hunter2/);
  });
}

test.run();
