// Makes edits of every kind to watched files, and checks each value, the handles and the heap. Build first.
// Usage: node bench/soak.mjs [EDITS]
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import v8 from "node:v8";
import vm from "node:vm";
import { defineSchema, field, fromEnv, fromFiles, fromProfile, loadMapper, section, watch } from "../dist/index.js";

const EDITS = Number(process.argv[2] ?? 1000);
/** The heap grows at first, while code is compiled. */
const WARM_UP = Math.floor(EDITS / 2);
const MOST_GROWTH = 512 * 1024;

v8.setFlagsFromString("--expose-gc");
const collectGarbage = vm.runInNewContext("gc");
const dir = fs.mkdtempSync(path.join(os.tmpdir(), "confmap-soak-"));
process.on("exit", () => fs.rmSync(dir, { recursive: true, force: true }));
process.chdir(dir);

function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}
const yaml = (name, n) => `s:\n  ${name}: ${n}\n`;

/** By the field that each gives the value `n`. */
const edits = {
  written: (n) => write("written.yaml", yaml("written", n)),
  renamed(n) {
    write("new", yaml("renamed", n));
    fs.renameSync("new", "renamed.yaml");
  },
  recreated(n) {
    fs.rmSync("folder", { recursive: true, force: true });
    write("folder/c.yaml", yaml("recreated", n));
  },
  burst(n) {
    for (const value of [-1, -2, n]) write("burst.yaml", yaml("burst", value));
  },
  globbed(n) {
    fs.rmSync("conf.d", { recursive: true, force: true });
    write(`conf.d/${n}.yaml`, yaml("globbed", n));
  },
  mounted(n) {
    const old = fs.existsSync("mount/..data") && fs.realpathSync("mount/..data");
    write(`mount/..${n}/key`, `${n}\n`);
    fs.symlinkSync(`..${n}`, "mount/..new");
    fs.renameSync("mount/..new", "mount/..data");
    if (old) fs.rmSync(old, { recursive: true });
    else fs.symlinkSync("..data/key", "mount/key");
  },
  profiled: (n) => write("profiles.yaml", `default: {s: {profiled: ${n}}}\n`),
  ruled: (n) => write("old.rules", `a -> s.ruled | const(${n})\n`),
  async mended(n, live) {
    if (live) await next("error", () => write("mended.yaml", ["s: {mended: ", "", yaml("mended", "many")][n % 3]));
    if (live) assert.deepEqual(live.values.s, expected);
    write("mended.yaml", yaml("mended", n));
  },
  async saved(n, live) {
    if (!live) return write("saved.yaml", yaml("saved", n));
    live.set("s.saved", n);
    await live.save("saved.yaml");
    live.unset("s.saved");
  },
};
const names = Object.keys(edits);
const expected = Object.fromEntries(names.map((name) => [name, 0]));
const handlesBefore = process.getActiveResourcesInfo().length;
write("old.ini", "a = 1\n");
for (const name of names) await edits[name](0);

const schema = defineSchema({ s: section(Object.fromEntries(names.map((name) => [name, field.int()]))) });
const live = await watch(
  schema,
  [
    fromProfile({ file: "profiles.yaml" }),
    fromFiles("old.ini", { mapper: loadMapper("old.rules", { schema }) }),
    fromFiles(["written.yaml", "renamed.yaml", "folder/c.yaml", "burst.yaml", "conf.d/*", "mended.yaml", "saved.yaml"]),
    fromEnv("SOAK", { env: { SOAK_S_MOUNTED_FILE: "mount/key" } }),
  ],
  { settle: 4 },
);
const counts = { change: 0, error: 0 };
for (const event of Object.keys(counts)) live.on(event, () => counts[event]++);

async function next(event, act) {
  let stop;
  const deadline = setTimeout(() => assert.fail(`no ${event} event`), 30_000);
  await Promise.all([new Promise((done) => (stop = live.on(event, done))), act()]);
  clearTimeout(deadline);
  stop();
}

function compiled() {
  const { code_and_metadata_size: code, bytecode_and_metadata_size: bytecode } = v8.getHeapCodeStatistics();
  return code + bytecode;
}

async function usage() {
  await sleep(200);
  collectGarbage();
  return {
    handles: process.getActiveResourcesInfo().filter((kind) => kind !== "Timeout").length,
    descriptors: fs.existsSync("/dev/fd") ? fs.readdirSync("/dev/fd").length : 0,
    heap: process.memoryUsage().heapUsed,
    // The compiler goes on adding code for thousands of edits, and that is no leak.
    data: process.memoryUsage().heapUsed - compiled(),
  };
}

const started = performance.now();
let early;
let seed = 1;
for (let n = 1; n <= EDITS; n++) {
  seed = (seed * 48_271) % 2_147_483_647;
  const name = names[seed % names.length];
  await next("change", () => edits[name](n, live));
  expected[name] = n;
  assert.deepEqual(live.values.s, expected, `edit ${n}, ${name}`);
  if (n === WARM_UP) early = await usage();
}
const late = await usage();
const seconds = (performance.now() - started) / 1000;
await live.close();
const { handles: handlesAfter } = await usage();

console.log(`${EDITS} edits in ${seconds.toFixed(1)} s: ${counts.change} changes, ${counts.error} refused reloads`);
console.table({ [`after ${WARM_UP}`]: early, [`after ${EDITS}`]: late });
assert.equal(counts.change, EDITS);
assert.ok(late.handles <= early.handles && late.descriptors <= early.descriptors, "handles have grown");
assert.ok(late.data - early.data < MOST_GROWTH, "the heap has grown");
assert.ok(handlesAfter <= handlesBefore, "handles are left after close");
