// What the tests of live config share. They wait for events, never for a time.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { ConfigError, watch } from "../../src/index.js";
import { folder } from "../support/index.js";

const open = [];

/** Makes a new folder with these files the working directory, and watches what `sources` gives there. */
export async function watching(schema, files, sources, { prepare = () => {}, ...options } = {}) {
  process.chdir(folder(files));
  prepare();
  const live = await watch(schema, sources(), { settle: 4, ...options });
  open.push(live);
  return live;
}

export async function closeAll() {
  for (const live of open.splice(0)) await live.close();
}

/** The first event of this kind after `act`. The deadline only keeps a failing test from hanging. */
export function next(live, event, act) {
  return new Promise((done, failed) => {
    const deadline = setTimeout(() => failed(new Error(`no ${event} event; ${live.error?.message}`)), 30_000);
    const stop = live.on(event, (message) => {
      clearTimeout(deadline);
      stop();
      done(message);
    });
    act();
  });
}

export const read = (file) => fs.readFileSync(file, "utf8");
export const brief = (changes) => changes.map(({ field, previous, value }) => [field, previous, value]);

export function write(file, text) {
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
}

export async function refusal(promise) {
  const error = await promise.then(
    () => assert.fail("expected a ConfigError"),
    (thrown) => thrown,
  );
  if (!(error instanceof ConfigError)) throw error;
  return error.diagnostics[0];
}
