import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import jsonata from "jsonata";
import objectMapper from "object-mapper";
import { createMapper, parseSchema } from "../dist/index.js";
import { file, race, ratio, table, time } from "./measure.mjs";
import { handWritten, jsonataExpression, workload } from "./workload.mjs";

const [rows, slower] = [[], []];
for (const [rules, leaves] of [
  [20, 100],
  [200, 2000],
  [2000, 50_000],
]) {
  const work = workload(rules, leaves);
  const config = JSON.parse(JSON.stringify(work.config));
  const mapper = createMapper(work.rules, { schema: parseSchema(JSON.stringify(work.schema)) });
  const { default: byHand } = await import(pathToFileURL(file(`hand-${rules}.mjs`, handWritten(work))));
  const expression = jsonata(jsonataExpression(work));
  // It has no captures, so it gets each match as a rule of its own.
  const moves = Object.fromEntries(work.moves);
  const contenders = {
    confmap: () => mapper.map(config),
    hand: () => byHand(config),
    jsonata: () => expression.evaluate(config),
    objectMapper: () => objectMapper(config, moves),
  };
  for (const act of Object.values(contenders))
    assert.deepEqual(JSON.parse(JSON.stringify(await act())), contenders.confmap());
  const { confmap, ...others } = await race(contenders);
  rows.push([
    `${rules} over ${leaves}`,
    time(confmap),
    ...Object.values(others).map((ms) => `${time(ms)} (${ratio(ms, confmap)})`),
  ]);

  const [appending, passing] = [`${work.rules}more[*] -> svc0.more[]`, "<p...> -> <p...>"].map((text) =>
    createMapper(text),
  );
  assert.deepEqual([appending.map(config), passing.map(config)], [mapper.map(config), config]);
  const full = {
    append: () => appending.map(config),
    trace: () => mapper.trace(config),
    pass: () => passing.map(config),
  };
  slower.push([
    `${rules} over ${leaves}`,
    ...Object.values(await race(full, { rounds: 7 })).map((ms) => `${time(ms)} (${ratio(ms, confmap)})`),
  ]);
}
table(
  "`map` on parsed data, with a schema",
  ["Rules over leaves", "confmap", "Hand-written", "JSONata", "object-mapper"],
  rows,
);
table(
  "The full run, beside `map` above",
  ["Rules over leaves", "With a rule that appends", "`trace`", "A catch-all over every leaf"],
  slower,
);
