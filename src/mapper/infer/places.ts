import { isContainer, isMap, keysOf, type Value } from "../../formats/value.js";
import { type Input, nameOf } from "../input.js";
import type { Place } from "../place.js";

/** Each as its `identity`. */
export function membersOf(place: Place): Place[] {
  const { value } = place;
  const keys = isMap(value) ? keysOf(value) : isContainer(value) ? [...(value as Value[]).keys()] : [];
  return keys.map((key) => place.child(key).identity).filter((member) => member.value !== undefined);
}

/** The highest places below `top` that pass a test. */
export function highest(top: Place, test: (place: Place) => boolean): Place[] {
  return membersOf(top).flatMap((member) => (test(member) ? [member] : highest(member, test)));
}

export function* everyBelow(top: Place): Generator<Place> {
  for (const member of membersOf(top)) {
    yield member;
    yield* everyBelow(member);
  }
}

/** A list counts as one value. */
export function isLeaf({ value }: Place): boolean {
  return !isMap(value) || Object.keys(value).length === 0;
}

/** A key that stands alone on its line may be a pasted secret, which no rule may spell out on a guess. */
export function isBare(input: Input, place: Place): boolean {
  return input.document?.isBare(input.writtenPath(place)) === true;
}

/** Comment lines that list names under a heading, or none. */
export function listing(heading: string, names: readonly string[]): (string | null)[] {
  return names.length === 0 ? [] : [null, ` ${heading}`, ...names.map((name) => `   ${name}`)];
}

export function namesIn(input: Input, places: readonly Place[]): string[] {
  return places.map((place) => nameOf(input.site(place)));
}
