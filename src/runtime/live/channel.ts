/** Hands each message to every listener, in order, even if a listener sends another. No listener's fault escapes. */
export class Channel<T> {
  readonly #listeners = new Set<{ hear(message: T): unknown; end?(): void }>();
  readonly #waiting: T[] = [];
  #isClosed = false;

  constructor(readonly onThrown: (thrown: unknown) => void) {}

  /** Returns the function that stops it. */
  listen(hear: (message: T) => unknown, end?: () => void): () => void {
    const listener = { hear, end };
    if (this.#isClosed) end?.();
    else this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  send(message: T): void {
    if (this.#waiting.push(message) > 1) return;
    for (const next of this.#waiting) {
      for (const listener of [...this.#listeners]) {
        try {
          if (this.#listeners.has(listener)) Promise.resolve(listener.hear(next)).catch(this.onThrown);
        } catch (thrown) {
          this.onThrown(thrown);
        }
      }
    }
    this.#waiting.length = 0;
  }

  /** The messages from now until the channel closes. */
  iterate(): AsyncIterator<T> {
    let stop: () => void;
    return new ReadableStream<T>({
      start: (queue) => {
        stop = this.listen(
          (message) => queue.enqueue(message),
          () => queue.close(),
        );
      },
      cancel: () => stop(),
    })[Symbol.asyncIterator]();
  }

  close(): void {
    this.#isClosed = true;
    for (const { end } of this.#listeners) end?.();
    this.#listeners.clear();
  }
}
