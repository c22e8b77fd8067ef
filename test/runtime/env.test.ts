import assert from "node:assert/strict";
import path from "node:path";
import { test } from "uvu";
import { defineSchema, except, field, fromEnv, resolve, section } from "../../src/index.js";
import { codesOf, faults, folder } from "../support/index.js";
import { schemaOf, settled, told, variables, written } from "./setup.js";

const schema = schemaOf({
  "max-conn": field.int({ aliases: [{ name: "pool", deprecated: true }] }),
  url: field.string({ env: "DATABASE_URL" }),
  off: field.string({ env: false }),
  key: field.secret(),
  cert: field.string(),
  "cert-file": field.string(),
});

for (const [env, expected, words = /^$/] of [
  [{ APP_S_MAX_CONN: "1", S_MAX_CONN: "2", APP_HOME: "x" }, { "max-conn": 1 }],
  [{ DATABASE_URL: "a", APP_S_URL: "b", APP_S_OFF: "c" }, { url: "a" }],
  [{ APP_S_POOL: "1" }, { "max-conn": 1 }, /APP_S_POOL is deprecated \| its replacement is APP_S_MAX_CONN/],
  [{ APP_S_MAXCONN: "1" }, {}, /did you mean APP_S_MAX_CONN\?/],
  [{ APP_S_KYE_FILE: "x" }, {}, /did you mean APP_S_KEY_FILE\?/],
  [{ APP_S_KEY_FILE: written("k", " a\n\r\n") }, { key: " a\n" }],
  [{ APP_S_KEY_FILE: written("k", "a"), APP_S_KEY: "" }, { key: "a" }],
  [{ APP_S_KEY_FILE: "", APP_S_KEY: "a" }, { key: "a" }],
  [{ APP_S_MAX_CONN_FILE: written("n", "7\n") }, { "max-conn": 7 }],
  [{ APP_S_CERT_FILE: "c.pem" }, { "cert-file": "c.pem" }],
]) {
  test(`the variables ${Object.keys(env)}`, () => {
    const { values, diagnostics } = resolve(schema, [variables(env)]);
    assert.deepEqual(values.s, expected);
    assert.match(told(diagnostics), words);
  });
}

test("the prefix is spelt as a variable", () => {
  for (const prefix of ["my-app", "MY_APP_"])
    assert.equal(settled(field.int(), fromEnv(prefix, { env: { MY_APP_S_V: "1" } })), 1);
  assert.deepEqual(
    codesOf(() => fromEnv({ env: {} })),
    ["usage"],
  );
});

test("a fault in NAME_FILE is the only one reported", () => {
  const key = field.secret({ required: true });
  assert.match(
    told(faults(() => settled(key, variables({ APP_S_V: "a", APP_S_V_FILE: "b" })))),
    /^collision: APP_S_V and APP_S_V_FILE[^\n]*$/,
  );
  assert.match(
    told(faults(() => settled(key, variables({ APP_S_V_FILE: "./gone" })))),
    /^unreadable-file: APP_S_V_FILE names \.\/gone[^\n]*$/,
  );
});

test("the variable of a field that is shut out is not taken for NAME_FILE", () => {
  const source = except(["s.cert-file"], variables({ APP_S_CERT_FILE: written("c.pem", "text") }));
  assert.deepEqual(resolve(schema, [source]).values.s, {});
});

test(".env files stand below the real variables, and their paths count from them", () => {
  const dir = folder({
    ".env": "APP_S_CERT=a\nAPP_S_MAX_CONN=1\nAPP_S_KEY_FILE=key\n",
    ".env.local": "\nAPP_S_CERT=b",
    key: "k\n",
  });
  const files = [".env", ".env.local", ".env.gone"].map((name) => path.join(dir, name));
  const config = resolve(schema, [variables({ APP_S_MAX_CONN: "2" }, { files })]);
  assert.deepEqual(config.values.s, { "max-conn": 2, key: "k", cert: "b" });
  assert.deepEqual(config.explain("s.cert").winner, {
    source: "env",
    variable: "APP_S_CERT",
    file: files[1],
    line: 2,
    column: 1,
    value: "b",
  });
  assert.deepEqual(
    codesOf(() => resolve(schema, [variables({}, { files: [{ path: files[2], optional: false }] })])),
    ["unreadable-file"],
  );
});

test("two fields with one variable are an error only when variables are read", () => {
  const clash = defineSchema({ a: section({ b_c: field.int() }), "a-b": section({ c: field.int() }) });
  assert.deepEqual(resolve(clash).diagnostics, []);
  assert.match(
    told(faults(() => resolve(clash, [variables({})]))),
    /a\.b_c and a-b\.c both have the variable APP_A_B_C/,
  );
});

test.run();
