/** Reads records and runs of bytes from a stream, wherever its chunks happen to end. */
export class ChunkReader {
  #rest: Buffer = Buffer.alloc(0);

  constructor(private readonly chunks: AsyncGenerator<Buffer>) {}

  /** The text before the next `separator`, which is consumed too. Undefined at the stream's end. */
  async until(separator: number): Promise<string | undefined> {
    const parts: Buffer[] = [];
    while (await this.#hasMore()) {
      const end = this.#rest.indexOf(separator);
      parts.push(this.#shift(end < 0 ? this.#rest.length : end));
      if (end < 0) continue;
      this.#shift(1);
      return Buffer.concat(parts).toString();
    }
    return undefined;
  }

  /** The next `size` bytes. Read all of them before anything else. */
  async *take(size: number): AsyncGenerator<Buffer> {
    for (let left = size; left > 0; ) {
      if (!(await this.#hasMore())) throw new Error("the output ended too early");
      const part = this.#shift(left);
      left -= part.length;
      yield part;
    }
  }

  async close(): Promise<void> {
    await this.chunks.return(undefined);
  }

  #shift(length: number): Buffer {
    const part = this.#rest.subarray(0, length);
    this.#rest = this.#rest.subarray(part.length);
    return part;
  }

  async #hasMore(): Promise<boolean> {
    if (this.#rest.length === 0) this.#rest = (await this.chunks.next()).value ?? this.#rest;
    return this.#rest.length > 0;
  }
}
