import { createMapper, lintRules, parseSchema } from "../dist/index.js";
import { race, ratio, table, time } from "./measure.mjs";
import { workload } from "./workload.mjs";

const [few, many] = [200, 2000].map((count) => {
  const { rules, schema } = workload(count, 0);
  return { rules, schema: parseSchema(JSON.stringify(schema)) };
});
const jobs = {
  // The trie is built for the first document.
  "Parse and compile": ({ rules, schema }) => createMapper(rules, { schema }).map({}),
  "Parse and lint": ({ rules, schema }) => lintRules(rules, { schema }),
};
const rows = [];
for (const [name, job] of Object.entries(jobs)) {
  const { a, b } = await race({ a: () => job(few), b: () => job(many) }, { rounds: 11, turnMs: 100 });
  rows.push([name, time(a), `${time(b)} (${ratio(b, a)})`]);
}
table("Rules, with a schema", ["Work", "200 rules", "2,000 rules"], rows);
