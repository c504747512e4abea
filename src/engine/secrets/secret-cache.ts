import { readFetchedSecret, writeFetchedSecret } from "../../ledger/fetched-secrets.js";
import type { Ledger } from "../../ledger/ledger.js";
import { DotError } from "../../model/errors.js";
import type { SecretCache, SecretKey } from "../../model/secret-cache.js";

type Fetched = { readonly value: Buffer } | { readonly error: unknown };

/** The secret cache of one run. The values last beyond it in the ledger, encrypted. */
export class LedgerSecretCache implements SecretCache {
  /** What this run has fetched. No value is fetched twice, also not after a failure. */
  readonly #fetched = new Map<string, Fetched>();
  #mayFetch = false;
  #used = new Set<SecretKey["type"]>();

  constructor(
    private readonly ledger: () => Ledger,
    private readonly write: (work: (ledger: Ledger) => void) => void,
  ) {}

  /** Runs `work`, and fetches anew each value that it asks for. */
  async whileFetching<T>(work: () => Promise<T>): Promise<T> {
    this.#mayFetch = true;
    try {
      return await work();
    } finally {
      this.#mayFetch = false;
    }
  }

  /** The types of the values that were asked for since the last call. */
  takeUses(): ReadonlySet<SecretKey["type"]> {
    const used = this.#used;
    this.#used = new Set();
    return used;
  }

  get(key: SecretKey, fetch: () => Buffer): Buffer {
    try {
      if (this.#isToBeFetched(key)) this.put(key, fetch());
    } catch (error) {
      this.#fetched.set(idOf(key), { error });
    }
    return this.#recall(key);
  }

  async getAsync(key: SecretKey, fetch: () => Promise<Buffer>): Promise<Buffer> {
    try {
      if (this.#isToBeFetched(key)) this.put(key, await fetch());
    } catch (error) {
      this.#fetched.set(idOf(key), { error });
    }
    return this.#recall(key);
  }

  peek(key: SecretKey): Buffer | undefined {
    return readFetchedSecret(this.ledger(), key);
  }

  put(key: SecretKey, value: Buffer): void {
    this.#fetched.set(idOf(key), { value });
    this.write((ledger) => writeFetchedSecret(ledger, key, value));
  }

  #isToBeFetched(key: SecretKey): boolean {
    return this.#mayFetch && !this.#fetched.has(idOf(key));
  }

  #recall(key: SecretKey): Buffer {
    this.#used.add(key.type);
    const fetched = this.#fetched.get(idOf(key));
    if (fetched && "error" in fetched) throw fetched.error;
    const value = fetched?.value ?? readFetchedSecret(this.ledger(), key);
    if (value) return value;
    const usual = key.type === "variable" ? `the secret ${key.name}` : "the passphrase of a key";
    throw new DotError(
      "not-fetched",
      `needs ${key.lack ?? usual}`,
      "`dot apply` asks for it, and overwrites no edit",
    );
  }
}

function idOf({ repo, name, input }: SecretKey): string {
  return JSON.stringify([repo, name, input]);
}
