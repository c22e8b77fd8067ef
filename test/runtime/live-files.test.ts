import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "uvu";
import { defineSchema, field, fromEnv, fromFiles, fromProfile, loadMapper, section } from "../../src/index.js";
import { brief, closeAll, next, refusal, watching, write } from "./watching.js";

test.after.each(closeAll);

const schema = defineSchema({ s: section({ n: field.int({ default: 0 }), text: field.stringFromFile() }) });
const yaml = (n) => `s:\n  n: ${n}\n`;
const plain = () => [fromFiles("d/f.yaml")];
const numberIn = ({ values }) => Number(values.s.text ?? values.s.n);

/** Each kind of file: its name in the folder d, its text for a value, and the sources that read it. */
const kinds = {
  config: ["f.yaml", yaml, plain],
  glob: ["f.yaml", yaml, () => [fromFiles("d/*.yaml")]],
  profile: ["p.yaml", (n) => `default: {s: {n: ${n}}}\n`, () => [fromProfile({ file: "d/p.yaml", env: {} })]],
  _FILE: ["n", (n) => `${n}\n`, () => [fromEnv("A", { env: { A_S_N_FILE: "d/n" } })]],
  ".env": ["a.env", (n) => `A_S_N=${n}\n`, () => [fromEnv("A", { env: {}, files: ["d/a.env"] })]],
  named: ["t", (n) => `${n}\n`, () => [fromEnv("A", { env: { A_S_TEXT: "d/t" } })]],
  rules: [
    "r.rules",
    (n) => `k${n} -> s.n\n** ignore\n`,
    () => [fromFiles("old.ini", { mapper: loadMapper("d/r.rules", { schema }) })],
  ],
};
const others = { "old.ini": "k1=1\nk2=2\nk3=3\n" };

function relink(target, link) {
  fs.symlinkSync(target, `${link}_tmp`);
  fs.renameSync(`${link}_tmp`, link);
}

function mount(name, text, n) {
  write(`d/..v${n}/${name}`, text);
  relink(`..v${n}`, "d/..data");
  if (n === 1) fs.symlinkSync(`..data/${name}`, `d/${name}`);
}

const ways = {
  "written in place": (name, text) => write(`d/${name}`, text),
  "renamed over": (name, text) => {
    write("d/.new", text);
    fs.renameSync("d/.new", `d/${name}`);
  },
  "moved aside and written anew": (name, text, n) => {
    if (n > 1) fs.renameSync(`d/${name}`, `d/${name}~`);
    write(`d/${name}`, text);
  },
  "made anew with its folder": (name, text) => {
    fs.rmSync("d", { recursive: true, force: true });
    write(`d/${name}`, text);
  },
  "written with its old size and time": (name, text) => {
    write(`d/${name}`, text);
    fs.utimesSync(`d/${name}`, 1, 1);
  },
  "written behind a link": (name, text, n) => {
    write(`elsewhere/${name}`, text);
    if (n === 1) fs.symlinkSync("elsewhere", "d");
  },
  "swapped as Kubernetes does": (name, text, n) => {
    mount(name, text, n);
    fs.rmSync(`d/..v${n - 1}`, { recursive: true, force: true });
  },
  "swapped while the old target stays": mount,
};

for (const [kind, [name, textOf, sources]] of Object.entries(kinds)) {
  for (const [way, put] of Object.entries(ways)) {
    test(`a ${kind} file is ${way}`, async () => {
      const live = await watching(schema, others, sources, { prepare: () => put(name, textOf(1), 1) });
      for (const n of [2, 3]) {
        const changes = await next(live, "change", () => put(name, textOf(n), n));
        assert.deepEqual([changes.length, Number(changes[0].previous), numberIn(live)], [1, n - 1, n]);
      }
    });
  }

  test(`a ${kind} file is deleted, and comes back later`, async () => {
    const live = await watching(schema, { ...others, [`d/${name}`]: textOf(1) }, sources);
    const mayLack = kind === "glob" || kind === ".env";
    await next(live, mayLack ? "change" : "error", () => fs.rmSync("d", { recursive: true }));
    assert.equal(numberIn(live), mayLack ? 0 : 1);
    await next(live, "change", () => write(`d/${name}`, textOf(2)));
    assert.deepEqual([numberIn(live), live.error], [2, undefined]);
  });

  test(`a ${kind} file that is emptied keeps its values`, async () => {
    const live = await watching(schema, { ...others, [`d/${name}`]: textOf(1) }, sources);
    const [{ code, hint }] = (await next(live, "error", () => write(`d/${name}`, ""))).diagnostics;
    assert.deepEqual([code, numberIn(live)], ["emptied-file", 1]);
    assert.equal(hint.includes("{}"), kind === "config" || kind === "glob", "{} would become a mounted secret");
    await next(live, "change", () => write(`d/${name}`, textOf(2)));
    assert.equal(numberIn(live), 2);
  });
}

const appearing = {
  "an optional file": ["a/b/f.yaml", yaml(1), () => [fromFiles({ path: "a/b/f.yaml", optional: true })]],
  "a match of a glob": ["conf.d/1.yaml", yaml(1), () => [fromFiles("conf.d/*.yaml")]],
  "a deep match": ["a/b/c/1.yaml", yaml(1), () => [fromFiles("a/**/*.yaml")]],
  "a file of profiles": [
    ".config/x/profiles.yaml",
    "default: {s: {n: 1}}",
    () => [fromProfile({ app: "x", env: { HOME: process.cwd() } })],
  ],
};
for (const [what, [file, text, sources]] of Object.entries(appearing)) {
  test(`${what} appears`, async () => {
    const live = await watching(schema, {}, sources);
    assert.deepEqual(brief(await next(live, "change", () => write(file, text))), [["s.n", 0, 1]]);
  });
}

test("a bad edit keeps the snapshot, and says where it is", async () => {
  const live = await watching(schema, { "d/f.yaml": yaml(1) }, plain);
  const { values } = live;
  const edits = [
    ["s: {n: ", "syntax"],
    [yaml("many"), "invalid-value"],
    [" \n\n", "emptied-file"],
    ["[1]\n", "not-a-mapping"],
  ];
  for (const [text, code] of edits) {
    await live.reload().catch(() => undefined);
    const error = await next(live, "error", () => write("d/f.yaml", text));
    assert.deepEqual([error.diagnostics[0].code, error.diagnostics[0].file], [code, "d/f.yaml"]);
    assert.ok(live.values === values && live.error === error);
    assert.equal(live.explain("s.n").winner.line, 2);
  }
  assert.deepEqual(brief(await next(live, "change", () => write("d/f.yaml", "# none\n"))), [["s.n", 1, 0]]);
});

test("a burst is one event, and an edit that changes no value is none", async () => {
  const live = await watching(schema, { "d/f.yaml": yaml(1) }, plain);
  const [seen, { values }] = [[], live];
  live.on("change", (changes) => seen.push(brief(changes)));
  write("d/f.yaml", `# moved\n${yaml(1)}`);
  assert.deepEqual(await live.reload(), []);
  assert.ok(live.values === values && live.explain("s.n").winner.line === 3);
  await next(live, "change", () => [2, 3, 4, 5].map((n) => write("d/f.yaml", yaml(n))));
  await live.reload();
  assert.deepEqual(seen, [[["s.n", 1, 5]]]);
  assert.ok(values.s.n === 1 && Object.isFrozen(live.values) && Object.isFrozen(live.values.s));
});

test("a file that changes while it is read is read again", async () => {
  const steps = [];
  const meddler = { name: "meddler", load: async () => steps.shift()?.() };
  const live = await watching(schema, { "d/f.yaml": yaml(1) }, () => [...plain(), meddler]);
  const changes = await next(live, "change", () => {
    write("d/f.yaml", "s:\n  n: 12");
    steps.push(() => fs.appendFileSync("d/f.yaml", "34\n"));
  });
  assert.deepEqual(brief(changes), [["s.n", 1, 1234]]);

  write("d/f.yaml", "");
  steps.push(() => write("d/f.yaml", yaml(1234)));
  assert.equal((await refusal(live.reload())).code, "emptied-file");
});

test("a file that an edit or set names is followed from then on", async () => {
  const live = await watching(schema, { "d/f.yaml": yaml(1), "a/t": "a", "b/t": "b" }, plain);
  await next(live, "change", () => write("d/f.yaml", "s: {n: 1, text: ../a/t}\n"));
  assert.deepEqual(brief(await next(live, "change", () => write("a/t", "A"))), [["s.text", "a", "A"]]);
  await live.reload();
  live.set("s.text", "b/t");
  assert.deepEqual(brief(await next(live, "change", () => write("b/t", "B"))), [["s.text", "b", "B"]]);
  write("b/t", "");
  assert.equal((await refusal(live.reload())).code, "emptied-file");
  live.set("s.n", 2);
  assert.deepEqual(live.values.s, { n: 2, text: "B" });
});

test("set does not read the files that other fields name, which may be half-written", async () => {
  const live = await watching(schema, { "d/t": "whole" }, kinds.named[2], { settle: 60_000 });
  for (const [n, change] of [() => fs.writeFileSync("d/t", "wh"), () => fs.rmSync("d/t")].entries()) {
    change();
    live.set("s.n", n);
    assert.deepEqual(live.values.s, { n, text: "whole" });
  }
});

test("circular data is refused", async () => {
  const live = await watching(defineSchema({ s: section({ a: field.any() }) }), {}, () => []);
  const loop = {};
  loop.self = loop;
  assert.throws(() => live.set("s.a", loop), /limit-exceeded/);
});

test.run();
