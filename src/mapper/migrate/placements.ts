// From a run to the places in the new file, each with the place in the old one that it came from.
import type { Path } from "../../diagnostics/path.js";
import type { Placement } from "../../formats/editors/plan.js";
import { type Format, formats } from "../../formats/table.js";
import { equal, isMap, type Key, keysOf, TEXT, type Written } from "../../formats/value.js";
import { dottedKey } from "../../formats/writers/properties.js";
import { fitField } from "../../schema/as-text.js";
import type { Input } from "../input.js";
import type { Place } from "../place.js";
import type { Run } from "../run.js";

interface Move {
  to: Path;
  value: Written;
  source: Place;
}

/** Where keys have dots, the members of one map may stand anywhere in the file, so each moves by itself. */
function* singly(move: Move, input: Input): Generator<Move> {
  const { to, value, source } = move;
  const keys = isMap(source.value) && equal(input.take(source), value) ? keysOf(source.value) : [];
  if (keys.length === 0) yield move;
  for (const key of keys) {
    const inner = source.child(key);
    yield* singly({ to: [...to, key], value: input.take(inner), source: inner }, input);
  }
}

/** A path with its steps joined by dots as those of its source were. */
function spellLike(path: Path, written: Path): Path {
  const steps = written.flatMap((key): Key[] => (typeof key === "string" ? key.split(".") : [key]));
  const isJoined = written.flatMap((key) => (typeof key === "string" ? key.split(".") : [key]).map((_, at) => at > 0));
  const most = Math.min(path.length, steps.length);
  let [head, tail] = [0, 0];
  while (head < most && path[head] === steps[head]) head++;
  while (head + tail < most && path.at(-1 - tail) === steps.at(-1 - tail)) tail++;
  const isFlat = isJoined.slice(head, steps.length - tail + 1).includes(true);
  const spelt: Key[] = [];
  for (const [at, step] of path.entries()) {
    const old = at <= head ? at : at >= path.length - tail ? at - path.length + steps.length : 0;
    const joins = old > 0 && old < steps.length ? isJoined[old] : isFlat;
    if (joins && typeof step === "string" && typeof spelt.at(-1) === "string") spelt.push(`${spelt.pop()}.${step}`);
    else spelt.push(step);
  }
  return spelt;
}

export function placementsOf({ placed, input }: Run, format: Format): Placement[] {
  const isEdit = format === input.document?.format;
  return placed.flatMap(({ path, write: { value, slot, match } }): Placement[] => {
    const move = {
      to: path,
      value: fitField(value, path.length === 2 ? slot : undefined, format),
      source: match.place,
    };
    if (!input.view) return [{ to: move.to, value: move.value, from: move.source.path }];
    return [...singly(move, input)].map(({ to, value: member, source }) => {
      const from = input.writtenPath(source);
      if (!isEdit) return { to, value: member, from };
      if (formats[format].dotted && to.every((step) => typeof step === "string"))
        return { to: [dottedKey(to)], value: member, from };
      return {
        to: spellLike(to.at(-1) === TEXT && from.at(-1) !== TEXT ? to.slice(0, -1) : to, from),
        value: member,
        from,
      };
    });
  });
}
