// Searches for a document on which two rules, or one rule with itself, conflict. Equations between the targets propose
// documents, and the real mapper judges them, so a warning is never a false alarm.
import { collect } from "../../diagnostics/error.js";
import { equal, isContainer, type Value, type ValueMap } from "../../formats/value.js";
import type { Slot } from "../../schema/slot.js";
import { capturesOf, type Flat } from "../compile.js";
import { Input } from "../input.js";
import type { Conflict } from "../output.js";
import type { Program } from "../program.js";
import { Run } from "../run.js";
import { type Instance, instancesOf, namesOf, sizeOf } from "./instance.js";
import { acceptedBy, resultFor } from "./samples.js";
import { type Choices, routeOf, type Stop, sketch } from "./sketch.js";
import { type Bindings, type Equation, solve } from "./templates.js";

export interface Witness {
  document: ValueMap;
  conflict: Conflict;
}

/** Bounds the search for one pair. */
const MOST_TRIES = 400;
const MOST_SOLUTIONS = 24;

/** The equations under which two targets are one, or one lies inside the other. Undefined if they part for certain. */
function meeting(a: Instance, b: Instance, start: number): Equation[] | undefined {
  const equations: Equation[] = [];
  for (let at = start; ; at++) {
    const [left, right] = [a.target[at], b.target[at]];
    if (!left || !right || (left.kind === "key") !== (right.kind === "key")) return at > 0 ? equations : undefined;
    if (left.kind === "append" || right.kind === "append") return undefined;
    equations.push([left.template, right.template]);
  }
}

function reaching({ target: [first, second] }: Instance, slot: Slot): Equation[][] {
  if (first?.kind !== "key" || second?.kind !== "key") return [];
  return namesOf(slot).map((name) => [
    [first.template, [slot.section.slug]],
    [second.template, [name]],
  ]);
}

function* solutions(a: Instance, b: Instance, slot: Slot | undefined): Generator<Bindings> {
  const rest = meeting(a, b, slot ? 2 : 0);
  if (!rest) return;
  const systems = slot
    ? reaching(a, slot).flatMap((left) => reaching(b, slot).map((right) => [...left, ...right, ...rest]))
    : [rest];
  // A letter is the plainest filler, but an index needs a digit and `upper` a capital.
  for (const filler of a.variables.length + b.variables.length > 0 ? ["x", "0", "X", "1"] : [""]) {
    for (const equations of systems) {
      let count = 0;
      for (const bindings of solve(equations, filler)) {
        if (++count > MOST_SOLUTIONS) break;
        yield bindings;
      }
    }
  }
}

function routePairs(a: Instance, b: Instance, bindings: Bindings): [Stop[], Stop[]][] {
  const usual: Choices = { word: "x", differs: () => false };
  const first = routeOf(a, bindings, usual);
  const second = (choices: Partial<Choices>): Stop[] => routeOf(b, bindings, { ...usual, ...choices });
  const shared = routeOf(a, bindings, { ...usual, along: second({}) });
  const pairs: [Stop[], Stop[]][] = [
    [shared, second({ along: shared })],
    ...[0, 1, 2].map((nth): [Stop[], Stop[]] => [first, second({ differs: (fromEnd) => fromEnd === nth })]),
    [first, second({ differs: () => true })],
    // Another rule may take the usual word.
    [routeOf(a, bindings, { ...usual, word: "q" }), second({ word: "r" })],
  ];
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()].filter(
    ([left, right]) => a.rule !== b.rule || !equal(left, right),
  );
}

function nodesIn(value: Value): number {
  return isContainer(value) ? Object.values(value).reduce<number>((sum, member) => sum + nodesIn(member), 1) : 1;
}

/** Pairs of values to try: for one rule they must give different results. Null passes every conversion. */
function valuePairs(a: Flat, b: Flat, slot: Slot | undefined): [Value, Value][] {
  const [first = null] = acceptedBy(a, slot);
  let second: Value | undefined;
  for (const value of acceptedBy(b, slot)) {
    second = value;
    if (a === b ? !equal(resultFor(a, value, slot), resultFor(a, first, slot)) : !equal(value, first)) break;
  }
  return [
    [first, second ?? null],
    [first, null],
    [null, null],
  ];
}

export function findWitness(
  program: Program,
  a: Flat,
  b: Flat,
  slots: readonly (Slot | undefined)[],
): Witness | undefined {
  const hasDeep = [a, b].some(({ pattern }) => capturesOf(pattern).some(({ isDeep }) => isDeep));
  const longest = hasDeep ? Math.max(a.target.length, b.target.length) + 1 : 0;
  const pairs = instancesOf(a, "a", longest).flatMap((left) =>
    instancesOf(b, "b", longest).map((right) => [left, right] as const),
  );
  const tried = new Set<string>();
  const judge = (document: ValueMap): Conflict | undefined => {
    const run = collect(
      [],
      () => new Run(program, new Input(document, program.rules.dotted === true), { unmapped: "ignore" }),
    );
    return run?.conflicts.find(({ writes }) => {
      const rules = new Set(writes.map(({ match }) => match.rule));
      return rules.has(a) && rules.has(b) && (a !== b || rules.size === 1);
    });
  };

  for (const slot of slots) {
    const values = valuePairs(a, b, slot);
    for (const [left, right] of pairs.toSorted((x, y) => sizeOf(x[0]) + sizeOf(x[1]) - sizeOf(y[0]) - sizeOf(y[1]))) {
      for (const bindings of solutions(left, right, slot)) {
        const routes = routePairs(left, right, bindings);
        for (const [one, other] of routes.length > 0 ? values : []) {
          for (const layout of [{}, { lone: true }, { text: true }]) {
            const documents = routes.flatMap<ValueMap>(
              ([first, second]) =>
                sketch(
                  [
                    [first, one],
                    [second, other],
                  ],
                  layout,
                ) ?? [],
            );
            for (const document of documents.sort((x, y) => nodesIn(x) - nodesIn(y))) {
              const text = JSON.stringify(document);
              if (tried.has(text)) continue;
              if (tried.add(text).size > MOST_TRIES) return undefined;
              const conflict = judge(document);
              if (conflict) return { document, conflict };
            }
          }
        }
      }
    }
  }
  return undefined;
}
