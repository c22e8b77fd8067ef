import assert from "node:assert/strict";
import { test } from "uvu";
import { createMapper, parseDocument } from "../../src/index.js";
import { codesOf } from "../support/index.js";

export const yaml = (text) => parseDocument(text, { format: "yaml", file: "c.yaml" });

/** Rows of `[name, rules, YAML or data, result]`. A result that is text lists the codes of the errors. */
export function table(title, rows, options = {}) {
  for (const [name, rules, input, expected] of rows) {
    test(`${title}: ${name}`, () => {
      const data = typeof input === "string" ? yaml(input) : input;
      const mapper = () => createMapper(rules, { unmapped: "ignore", ...options });
      for (const act of [() => mapper().map(data), () => mapper().trace(data).value])
        assert.deepEqual(typeof expected === "string" ? codesOf(act).join(" ") : act(), expected);
    });
  }
}
