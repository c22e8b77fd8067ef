import { codes } from "../../diagnostics/codes.js";
import { type Diagnostic, hasErrors, inFileOrder, warning } from "../../diagnostics/diagnostic.js";
import { suggest } from "../../diagnostics/suggest.js";
import { originOf } from "../../grammar/origin.js";
import type { RuleSet } from "../../grammar/tree.js";
import type { Flat } from "../compile.js";
import { type MapperOptions, parsedOf } from "../mapper.js";
import { Program } from "../program.js";
import { checks } from "./checks.js";
import { ambiguities, collisions, type Scope } from "./conflicts.js";
import { slotsOf } from "./instance.js";

/** The codes in a rule's own `# map-test-ignore CODE, CODE` comments. What follows the codes is a reason. */
function ignoredBy({ rule: { comments } }: Flat): string[] {
  return [...(comments?.above ?? []), comments?.beside].flatMap((line) => {
    const [, first, more = ""] =
      /^\s*map-test-ignore\b:?\s*([\w-]*)((?:\s*,\s*[\w-]+|\s+[a-z]+-[a-z-]+)*)/.exec(line ?? "") ?? [];
    return first === undefined
      ? []
      : [first, ...more.split(/[\s,]+/).filter((word) => codes.some((code) => code === word))];
  });
}

/** The compile errors and the lint warnings of a program. */
export function lintProgram(program: Program): Diagnostic[] {
  const { flats, schema } = program;
  const ignored = flats.map(ignoredBy);
  const isSilenced = (rule: Flat | undefined, code: string): boolean =>
    rule !== undefined && ((ignored[rule.id] as string[]).includes(code) || isSilenced(rule.parent, code));
  // Only rules that compile can be run.
  const isSound = !hasErrors(program.diagnostics);
  const writers = schema && isSound ? flats.filter(({ rule }) => rule.kind === "map") : [];
  const scope: Scope = {
    program,
    slots: new Map(writers.map((rule) => [rule, schema ? slotsOf(rule, schema) : []])),
    isSilenced,
  };

  const ownWarnings = program.diagnostics.filter(({ severity, code, file, line = 0 }) => {
    const isAbove = ({ rule }: Flat): boolean => originOf(rule).file === file && (originOf(rule).line ?? 0) <= line;
    return (
      severity === "error" ||
      !ignored.some((list) => list.includes(code)) ||
      !isSilenced(flats.findLast(isAbove) ?? flats[0], code)
    );
  });
  const misspelt = flats.flatMap(({ id, rule }) =>
    (ignored[id] ?? [])
      .filter((word) => !codes.some((code) => code === word))
      .map((word) =>
        warning("unknown-key", `map-test-ignore names no code: "${word}"`, {
          ...originOf(rule),
          hint: suggest(word, codes, "codes"),
        }),
      ),
  );
  const single = checks.flatMap((make) => {
    const check = make(scope);
    return flats.flatMap((rule) => [check(rule) ?? []].flat().filter(({ code }) => !isSilenced(rule, code)));
  });
  return inFileOrder([
    ...ownWarnings,
    ...misspelt,
    ...single,
    ...(isSound ? [...collisions(scope), ...ambiguities(scope)] : []),
  ]);
}

/** Every compile error and lint warning of a rule tree, or of the text of rules. It returns them, and does not throw. */
export function lintRules(rules: RuleSet | string, options: Omit<MapperOptions, "unmapped"> = {}): Diagnostic[] {
  return lintProgram(new Program(parsedOf(rules), options));
}
