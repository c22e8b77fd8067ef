// Says when files have changed and come to rest. The system's events only tell it when to look, and the content
// decides. chokidar does not serve here: it misses a swap of links that leaves the old target in place.
import fs from "node:fs";
import { foldersOf, type Looks, looksAlike, looksOf } from "./looks.js";

/** For what gives no event, such as a network file system. */
const POLL_MS = 1000;
/** A file that has lost its last line break is likely to be half-written, so it gets this many times as long. */
const PATIENCE = 5;

export class Follower {
  #names: readonly string[] = [];
  #known: Looks | undefined;
  #watchers: fs.FSWatcher[] = [];
  #timer: NodeJS.Timeout | undefined;
  #poll: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    readonly settleMs: number,
    readonly onChange: () => void,
  ) {}

  look(): Looks {
    return looksOf(this.#names);
  }

  /** Follows these paths and globs from now on. They were read when they looked like `known`, if that is certain. */
  follow(names: readonly string[], known: Looks | undefined): void {
    if (this.#isClosed) return;
    this.#names = names;
    this.#known = known;
    this.#poll ??= setInterval(() => this.#notice(), POLL_MS);
    // A folder may be a new one under the old name, so each is watched anew.
    const old = this.#watchers;
    this.#watchers = [...foldersOf(names)].flatMap((folder) => {
      try {
        return fs.watch(folder, () => this.#notice()).on("error", () => this.#notice());
      } catch {
        return [];
      }
    });
    for (const watcher of old) watcher.close();
    this.#notice();
  }

  #notice(): void {
    if (this.#timer === undefined && !this.#isClosed) this.#await(undefined, 0, this.settleMs / 4);
  }

  /** Looks again and again until two looks agree. */
  #await(last: Looks | undefined, rounds: number, delay: number): void {
    this.#timer = setTimeout(() => {
      const [known, now] = [this.#known, this.look()];
      const quiet = last && looksAlike(last, now) ? rounds + 1 : 0;
      const isCutOff = [...now].some(([file, { endsLine }]) => !endsLine && known?.get(file)?.endsLine);
      this.#timer = undefined;
      if (known && looksAlike(known, now)) return;
      if (quiet < (isCutOff ? PATIENCE : 1)) this.#await(now, quiet, this.settleMs);
      else {
        this.#known = now;
        this.onChange();
      }
    }, delay);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#timer);
    clearInterval(this.#poll);
    for (const watcher of this.#watchers.splice(0)) watcher.close();
  }
}
