import { type Diagnostic, error } from "../diagnostics/diagnostic.js";
import type { SourceText } from "../diagnostics/source.js";
import { suggest } from "../diagnostics/suggest.js";
import { defaultLimits } from "../formats/limits.js";
import { addComments, type CommentLines, finish, makeRule, type Parsed, recover } from "./assemble.js";
import { setOrigin } from "./origin.js";
import { type Line, ruleParser } from "./parser.js";
import { Fault } from "./pieces.js";
import type { BlockRule, RuleSet } from "./tree.js";

interface Open {
  block: BlockRule | RuleSet;
  offset: number;
  underTarget: boolean;
}

function applyDirective(rules: RuleSet, { name, text, offset }: Line & { kind: "directive" }): void {
  const wrong = (message: string, hint: string): never => {
    throw new Fault("syntax", message, offset, hint);
  };
  if (name === "schema") {
    if (rules.schema !== undefined) wrong("the schema is named twice", "remove one");
    rules.schema = text ?? wrong("use schema needs a path", 'write use schema "schema.yaml"');
  } else if (name !== "relaxed" && name !== "dotted") {
    wrong(`unknown directive "${name}"`, suggest(name, ["relaxed", "dotted", "schema"], "directives"));
  } else if (text === undefined) rules[name] = true;
  else wrong(`use ${name} takes no text`, "remove it");
}

/** Parses a .rules file line by line, so that a fault costs only its own line. */
export function parseRulesFile(source: SourceText): Parsed {
  const parser = ruleParser();
  const rules: RuleSet = { rules: [] };
  const diagnostics: Diagnostic[] = [];
  const open: Open[] = [{ block: rules, offset: 0, underTarget: false }];
  let pending: CommentLines = [];

  for (const { 1: text = "", index: start } of source.text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const { tokens, comment } = parser.lex(text);
    const first = tokens[0]?.startOffset;
    if (first === undefined) {
      pending.push(comment ?? null);
      continue;
    }
    const { block, underTarget } = open.at(-1) as Open;
    const around = comment === undefined ? pending : [...pending, comment];
    // The rules inside a faulty block are still parsed, into a block that belongs to no tree.
    let opened: BlockRule | undefined = { kind: "block", pattern: [], rules: [] };
    recover(
      diagnostics,
      source,
      (offset) => start + Math.max(offset, first),
      () => {
        const line = parser.parse("line", text, (node, offset) => setOrigin(node, source, start + offset), tokens);
        if (line.kind === "close") {
          if (open.length === 1) throw new Fault("syntax", "this } closes no block", 0, "remove it");
          addComments((open.pop() as Open).block, "below", around);
        } else if (line.kind === "directive") {
          if (open.length > 1)
            throw new Fault("syntax", "a directive holds for the whole file", 0, "move it to the top");
          applyDirective(rules, line);
          if (line.name === "schema") setOrigin(rules, source, start + line.offset);
          addComments(rules, "above", around);
        } else {
          const rule = setOrigin(makeRule(line, underTarget), source, start + first);
          addComments(rule, "above", pending);
          if (comment !== undefined) rule.comments = { ...rule.comments, beside: comment };
          block.rules.push(rule);
          opened = rule.kind === "block" ? rule : undefined;
        }
      },
    );
    pending = [];
    if (opened && tokens.at(-1)?.image === "{") {
      open.push({ block: opened, offset: start + first, underTarget: underTarget || opened.target !== undefined });
    }
    if (open.length > defaultLimits.depth + 1) {
      const message = `blocks are nested more than ${defaultLimits.depth} deep`;
      diagnostics.push(error("limit-exceeded", message, { ...source.quote(start + first), hint: "check the }s" }));
      return { rules: { rules: [] }, diagnostics };
    }
  }

  for (const { offset } of open.slice(1)) {
    const hint = "add } on a line of its own";
    diagnostics.push(error("syntax", "this block is never closed", { ...source.quote(offset), hint }));
  }
  addComments(rules, "below", pending);
  return { rules: finish(rules), diagnostics };
}
