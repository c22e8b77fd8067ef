import { error } from "../diagnostics/diagnostic.js";
import { ConfigError, fail } from "../diagnostics/error.js";
import { checkOptions } from "../diagnostics/usage.js";
import { Schema, type Sections } from "../schema/schema.js";
import type { Config } from "./config.js";
import { Resolver } from "./resolver.js";
import { Session } from "./session.js";
import type { Steps } from "./source.js";
import { partsOf, type Source } from "./sources/combinators.js";

/** How to resolve. */
export interface ResolveOptions {
  /** Makes unknown keys, unmapped keys and misspelt variables errors. */
  strict?: boolean;
}

export function startSession<S extends Sections>(
  schema: Schema<S>,
  sources: readonly Source[],
  { strict = false }: ResolveOptions,
  isReload = false,
): Session {
  if (!(schema instanceof Schema) || !Array.isArray(sources)) {
    fail("usage", "resolving needs a schema and a list of sources", {
      hint: 'write resolve(schema, [fromEnv("APP")]), with a schema from defineSchema or loadSchema',
    });
  }
  return new Session(schema as unknown as Schema, partsOf(sources), strict, isReload);
}

const isPromise = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown>)?.then === "function";

function runNow<T>(steps: Steps<T>): T {
  let step = steps.next();
  for (; !step.done; step = steps.next(step.value)) {
    if (!isPromise(step.value)) continue;
    step.value.then(undefined, () => undefined);
    throw new ConfigError([error("usage", "a source or validator is asynchronous", { hint: "use resolveAsync" })]);
  }
  return step.value;
}

/** Runs at once as far as it can, and gives a promise only if it has to wait. */
export function runSoon<T>(steps: Steps<T>): T | Promise<T> {
  let step = steps.next();
  while (!step.done && !isPromise(step.value)) step = steps.next(step.value);
  return step.done ? step.value : runAsync(steps, step);
}

export async function runAsync<T>(steps: Steps<T>, first?: IteratorResult<unknown, T>): Promise<T> {
  let step = first ?? steps.next();
  while (!step.done) {
    step = await Promise.resolve(step.value).then(
      (value) => steps.next(value),
      (thrown) => steps.throw(thrown),
    );
  }
  return step.value;
}

/** Layers the sources, from low to high, over the schema's defaults. Throws a ConfigError with every fault. */
export function resolve<S extends Sections>(
  schema: Schema<S>,
  sources: readonly Source[] = [],
  options: ResolveOptions = {},
): Config<S> {
  checkOptions("resolve", options, ["strict"]);
  return runNow(new Resolver(startSession(schema, sources, options)).run()) as unknown as Config<S>;
}

/** As `resolve`, for sources and validators that are asynchronous. */
export async function resolveAsync<S extends Sections>(
  schema: Schema<S>,
  sources: readonly Source[] = [],
  options: ResolveOptions = {},
): Promise<Config<S>> {
  checkOptions("resolveAsync", options, ["strict"]);
  return (await runAsync(new Resolver(startSession(schema, sources, options)).run())) as unknown as Config<S>;
}
