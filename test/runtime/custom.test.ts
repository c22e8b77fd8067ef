import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "uvu";
import { field, fromValues, parseDocument, resolve, resolveAsync } from "../../src/index.js";
import { codesOf, faults } from "../support/index.js";
import { schemaOf, settled, told, variables } from "./setup.js";

const bodies = {
  "/good": '{"s": {"port": 6432, "name": "remote"}}',
  "/bad": '{"s": {"port": "x"}}',
  "/cut": '{"s": CANARY',
};
const server = createServer(({ url }, response) =>
  response.writeHead(url in bodies ? 200 : 503, { connection: "close" }).end(bodies[url]),
);
test.before(() => once(server.listen(0, "127.0.0.1"), "listening"));
test.after(() => server.close());

const schema = schemaOf({
  url: field.url(),
  token: field.secret({ default: "t0ken" }),
  port: field.int({ required: true }),
  name: field.string(),
});
const remote = {
  name: "service",
  async load({ values: { s } }) {
    const response = await fetch(s.url, { headers: { authorization: `Bearer ${s.token}` } });
    if (!response.ok) throw new Error(`status ${response.status}`);
    return response.json();
  },
};
const fetched = (path, token = undefined) =>
  resolveAsync(schema, [
    fromValues({ s: { url: `http://127.0.0.1:${server.address().port}${path}`, token } }),
    remote,
    variables({ APP_S_NAME: "env" }),
  ]);

test("a source over HTTP takes its place among the others", async () => {
  const config = await fetched("/good");
  assert.deepEqual([config.values.s.port, config.values.s.name], [6432, "env"]);
  assert.deepEqual(config.explain("s.name").overridden, [{ source: "service", path: "s.name", value: "remote" }]);
});

for (const [path, token, words] of [
  ["/down", undefined, /^source-failed: the source service failed: status 503/],
  ["/bad", undefined, /^invalid-value: s\.port \(from service\) must be a whole number/],
  ["/cut", undefined, /could not parse its data/],
  ["/good", "CANARY\nCANARY", /^source-failed: .*invalid header value/],
]) {
  test(`its failure at ${path} is one fault`, async () => {
    await assert.rejects(fetched(path, token), ({ diagnostics, stack }) => {
      assert.equal(diagnostics.length, 1);
      assert.match(told(diagnostics), words);
      assert.doesNotMatch(stack, /CANARY/);
      return true;
    });
  });
}

test("a failure tells its cause", () => {
  const load = () => {
    throw new Error("fetch failed", { cause: { code: "ECONNREFUSED" } });
  };
  assert.match(told(faults(() => settled(field.int(), { name: "own", load }))), /fetch failed: ECONNREFUSED/);
});

test("it sees the defaults and the sources before it, as a program would", () => {
  const seen = [];
  const spy = { name: "spy", load: ({ values }) => void seen.push(values.s) };
  settled(field.duration({ default: "1s" }), spy, variables({ APP_S_V: "2s" }), spy, variables({ APP_S_V: "3s" }));
  assert.deepEqual(seen, [{ v: 1000 }, { v: 2000 }]);
});

test("it may give text, or a document", () => {
  const list = field.stringList();
  const load = () => ({ s: { v: "a,b" } });
  assert.deepEqual(settled(list, { name: "own", load }), ["a,b"]);
  assert.deepEqual(settled(list, { name: "own", load, textual: true }), ["a", "b"]);
  assert.deepEqual(settled(list, { name: "own", load: () => parseDocument("[s]\nv = a,b", { format: "ini" }) }), [
    "a",
    "b",
  ]);
  assert.deepEqual(
    codesOf(() => settled(list, { name: "own", load: () => "text" })),
    ["not-a-mapping"],
  );
});

test("resolve refuses a promise, even one that is rejected", () => {
  const late = { name: "late", load: () => Promise.reject(new Error("no")) };
  assert.match(told(faults(() => resolve(schema, [late]))), /^usage: .*resolveAsync/);
});

test.run();
