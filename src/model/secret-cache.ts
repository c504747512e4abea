/** Names a value that dot can get only by troubling the user. */
export interface SecretKey {
  /** A `variable` comes from a password manager; a `file` needs a key's passphrase. */
  readonly type: "variable" | "file";
  readonly repo: string;
  readonly name: string;
  /** What the value follows from, such as its command. With another input it is fetched anew. */
  readonly input: string;
}

/**
 * Gives such values as they were last fetched, and calls `fetch` only while a file that needs the
 * value is about to be written. For a value that was never fetched it throws `not-fetched`.
 */
export interface SecretCache {
  get(key: SecretKey, fetch: () => Buffer): Buffer;
  getAsync(key: SecretKey, fetch: () => Promise<Buffer>): Promise<Buffer>;
  /** Stores a value that is known without fetching it. */
  put(key: SecretKey, value: Buffer): void;
}
