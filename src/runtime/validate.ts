// Runs users' validators, and keeps secrets out of what they say.
import { ConfigError } from "../diagnostics/error.js";
import { isContainer, textOf, type Value } from "../formats/value.js";
import type { Validator } from "../schema/validator.js";
import type { Steps } from "./source.js";

export interface Objection {
  message: string;
  /** The keys that lead to the faulty part, as far as the validator tells. */
  path: string[];
  /** It is a library's wording or an exception's, which may quote the value in any form. */
  mayQuote: boolean;
}

const REFUSED = "its validator refuses it";

export function* objectionsOf(validator: Validator<never>, value: unknown): Steps<Objection[]> {
  try {
    // arktype's schemas are functions too.
    if ("~standard" in validator) {
      const { issues = [] } = (yield validator["~standard"].validate(value)) as Awaited<
        ReturnType<(typeof validator)["~standard"]["validate"]>
      >;
      return Array.from(issues, ({ message, path = [] }) => ({
        message,
        path: Array.from(path, (step) => String(typeof step === "object" ? step.key : step)),
        mayQuote: true,
      }));
    }
    const verdict = yield validator(value as never);
    const messages =
      verdict === false ? [REFUSED] : typeof verdict === "string" || Array.isArray(verdict) ? [verdict].flat() : [];
    return messages.map((message) => ({ message: String(message) || REFUSED, path: [], mayQuote: false }));
  } catch (thrown) {
    if (thrown instanceof ConfigError && thrown.diagnostics[0]?.code === "usage") throw thrown;
    return [{ message: thrown instanceof Error ? thrown.message : String(thrown), path: [], mayQuote: true }];
  }
}

function textsIn(value: unknown): string[] {
  return isContainer(value) ? Object.values(value).flatMap(textsIn) : [textOf(value as Value) ?? ""];
}

/** A message with each of the secrets masked. If it is about a secret and `mayQuote`, none of it is safe. */
export function discreetly(
  { message, mayQuote }: Objection,
  secrets: readonly unknown[],
  isAboutSecret: boolean,
): string {
  if (isAboutSecret && mayQuote) return REFUSED;
  const texts = secrets
    .flatMap(textsIn)
    .flatMap((text) => [text, text.trim(), JSON.stringify(text).slice(1, -1), encodeURIComponent(text.toWellFormed())]);
  return texts
    .sort((a, b) => b.length - a.length)
    .reduce((safe, text) => (text === "" ? safe : safe.replaceAll(text, "***")), message);
}
