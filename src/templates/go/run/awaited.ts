import { GoTemplateError } from "../errors.js";

const MAX_WAITS = 1000;

/** Stops a render that needs the result of asynchronous work. */
class Waiting extends Error {}

/** The results of asynchronous work, which outlast each attempt to render. */
export class Awaited {
  readonly #results = new Map<string, PromiseSettledResult<unknown>>();
  #pending: Promise<void> | undefined;

  get<Value>(key: string, start: () => Promise<Value>): Value {
    const result = this.#results.get(key);
    if (result?.status === "fulfilled") return result.value as Value;
    if (result) throw result.reason;
    if (this.#results.size >= MAX_WAITS) {
      const message = `the template waits for more than ${MAX_WAITS} programs, secrets or downloads`;
      throw new GoTemplateError(message, "look for a loop, or an argument that is always new");
    }
    this.#pending ??= this.#settle(key, start);
    throw new Waiting();
  }

  /** A function that catches its own errors may have caught the signal to wait. */
  stopIfWaiting(): void {
    if (this.#pending) throw new Waiting();
  }

  /** Repeats an attempt until it has all the results that it asks for. */
  async retry<Result>(attempt: () => Result): Promise<Result> {
    for (;;) {
      try {
        return attempt();
      } catch (error) {
        if (!this.#pending) throw error;
      }
      await this.#pending;
      this.#pending = undefined;
    }
  }

  async #settle(key: string, start: () => Promise<unknown>): Promise<void> {
    try {
      this.#results.set(key, { status: "fulfilled", value: await start() });
    } catch (reason) {
      this.#results.set(key, { status: "rejected", reason });
    }
  }
}
