/** Names a value that dot can get only by troubling the user, or from the network. */
export interface SecretKey {
  /**
   * A `variable` comes from a password manager, and a `file` needs a key's passphrase. An `answer`
   * comes from a server, and is no secret.
   */
  readonly type: "variable" | "file" | "answer";
  readonly repo: string;
  /** The ledger stores this in clear. */
  readonly name: string;
  /** What a file lacks without the value, where its type and name do not say that. */
  readonly lack?: string | undefined;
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
  /** The value as it was last fetched, if it ever was. */
  peek(key: SecretKey): Buffer | undefined;
  /** Stores a value that is known without fetching it. */
  put(key: SecretKey, value: Buffer): void;
}
