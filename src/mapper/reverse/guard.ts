// What only a document shows to be irreversible.
import { type Diagnostic, error, warning } from "../../diagnostics/diagnostic.js";
import { firstDifference } from "../../formats/editors/edit.js";
import { pathKey } from "../../formats/editors/plan.js";
import { equal, getIn, type Key, type Value } from "../../formats/value.js";
import type { MapRule, Rule } from "../../grammar/tree.js";
import { attempt, Mismatch } from "../../schema/mismatch.js";
import type { Flat } from "../compile.js";
import { aboutRule } from "../findings.js";
import { nameOf } from "../input.js";
import type { Match } from "../matches.js";
import type { Place } from "../place.js";
import { produce } from "../produce.js";
import type { Run } from "../run.js";
import { pathOf } from "../target.js";
import { RETYPES } from "./inverses.js";

export type Guard = (run: Run) => Diagnostic[];

interface Fault {
  matches: Match[];
  why: string;
}

function* takenTwice({ matches }: Run): Generator<Fault> {
  const takers = new Map<Place, Match>();
  const ordinary = matches.all.filter(({ rule, emptyListAt }) => !rule.catchAll && !emptyListAt);
  for (const match of ordinary) if (!takers.has(match.place)) takers.set(match.place, match);
  for (const match of ordinary) {
    const other = match.place
      .trail()
      .map((place) => takers.get(place))
      .find((one) => one && one !== match);
    if (other) yield { matches: [match, other], why: "either of two rules may have written it" };
  }
}

function* copiesThatDiffer({ matches, value, input }: Run): Generator<Fault> {
  for (const match of matches.all.filter(
    ({ rule, emptied, emptyListAt }) => rule.fallback && !emptied && !emptyListAt,
  )) {
    const { rule, place, captures } = match;
    const path = pathOf(rule.target, rule.slots, captures) as Key[];
    const own = produce(rule, input.take(place), captures, input, undefined, []);
    if (!equal(getIn(value, path), own))
      yield { matches: [match], why: "it was a copy of another key, and the two differ now" };
  }
}

/** A list leaves no holes, so two lists go back into one only if neither had any. */
function* unevenLists({ placed }: Run): Generator<Fault> {
  const first = new Map<string, { match: Match; length: number } | undefined>();
  for (const {
    path,
    write: { match },
  } of placed) {
    const items = match.place.trail().filter(({ key }) => typeof key === "number");
    const lists = [...path.keys()].filter((at) => typeof path[at] === "number").map((at) => pathKey(path.slice(0, at)));
    for (const [nth, list] of items.length === lists.length ? lists.entries() : []) {
      const { length } = ((items[nth] as Place).parent as Place).value as Value[];
      if (!first.has(list)) first.set(list, { match, length });
      const other = first.get(list);
      if (!other || other.length === length) continue;
      first.set(list, undefined);
      yield { matches: [match, other.match], why: "its list and the one that it joins differ in length" };
    }
  }
}

/** `forward` gives the rule that each reversed one came from. */
export function guardFor(forward: ReadonlyMap<Rule, Flat>): Guard {
  function* otherWayDiffers({ placed, input }: Run): Generator<Fault> {
    for (const {
      write: { match, value },
    } of placed) {
      const { pipeline } = forward.get(match.rule.rule) ?? {};
      if (!pipeline || match.emptied || match.emptyListAt) continue;
      const again = attempt(() => pipeline(value, input.textual, []));
      if (again instanceof Mismatch || firstDifference(again, input.take(match.place), true, []))
        yield { matches: [match], why: "no old value gives this one" };
    }
  }
  return (run) => {
    const about = (matches: Match[]): Diagnostic["related"] =>
      matches.flatMap(({ rule }) => [forward.get(rule.rule) ?? []].flat().map((flat) => aboutRule(flat)));
    const errors = [takenTwice, copiesThatDiffer, unevenLists, otherWayDiffers].flatMap((check) =>
      [...check(run)].map(({ matches, why }) => {
        const site = run.input.site((matches[0] as Match).place);
        return error("not-reversible", `${nameOf(site)} cannot go back: ${why}`, {
          ...site,
          related: about(matches),
          hint: "move it by hand first",
        });
      }),
    );
    const retyped = run.options.toText
      ? []
      : run.placed.filter(
          ({ write: { match, value } }) =>
            value !== null &&
            RETYPES.test((forward.get(match.rule.rule)?.rule as MapRule | undefined)?.transforms?.[0]?.name ?? ""),
        );
    const warnings = retyped.map(({ write: { match } }) => {
      const site = run.input.site(match.place);
      return warning("unknown-type", `${nameOf(site)} goes back as text, since its type before the rule is not known`, {
        ...site,
        related: about([match]),
        hint: "if it was a number or boolean, remove the quotes",
      });
    });
    return [...errors, ...warnings];
  };
}
