import { fail } from "./error.js";
import { suggest } from "./suggest.js";

/** Refuses options that would be ignored: a misspelt name, or something else where the options belong. */
export function checkOptions<T extends object>(caller: string, options: T, known: readonly (keyof T & string)[]): void {
  const prototype = typeof options === "object" && options !== null ? Object.getPrototypeOf(options) : Array.prototype;
  // Not compared with Object.prototype, since test runners load programs in a realm of their own.
  if (prototype !== null && Object.getPrototypeOf(prototype) !== null)
    fail("usage", `the options of ${caller} must be a plain object`, { hint: `write { ${known.join(", ")} }` });
  for (const [name, value] of Object.entries(options)) {
    if (value !== undefined && !known.includes(name as keyof T & string))
      fail("usage", `${caller} has no option "${name}"`, { hint: suggest(name, known, "options") });
  }
}

export function checkContent(input: string | Uint8Array): void {
  if (typeof input !== "string" && !ArrayBuffer.isView(input))
    fail("usage", "there is nothing to parse: this is neither text nor bytes", { hint: "give the content of a file" });
}
