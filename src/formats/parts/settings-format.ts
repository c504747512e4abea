import { DotError } from "../../model/errors.js";
import type { FormatName } from "../../model/part.js";
import { decodeText, encodeText } from "../../text/encoding.js";
import { FormatError, type KeyFormat, type KeyPath } from "../keys/format.js";
import { Settings, uniquePaths } from "./settings.js";

export const NO_BYTES: Buffer = Buffer.alloc(0);

/** A format for the bytes of one file, in any encoding. Its errors name that file. */
export class SettingsFormat {
  readonly #read = new WeakMap<Buffer, Settings>();

  constructor(
    private readonly format: KeyFormat,
    readonly name: FormatName | "blocks",
    private readonly path: string,
  ) {}

  /** `where` names the bytes in an error, if they are not the file's own. */
  read(bytes: Buffer = NO_BYTES, where: string = this.path): Settings {
    const settings =
      this.#read.get(bytes) ??
      new Settings(
        this.#naming(where, () => this.format.read(decodeText(bytes).text)),
        this.name === "gitconfig",
      );
    this.#read.set(bytes, settings);
    return settings;
  }

  /** Undefined for bytes that do not parse. */
  tryRead(bytes: Buffer | undefined): Settings | undefined {
    try {
      return this.read(bytes);
    } catch (error) {
      if (error instanceof DotError && error.code === "unparsable") return undefined;
      throw error;
    }
  }

  /** `target` with these keys as `from` has them. */
  copy(target: Buffer, from: Buffer | undefined, paths: readonly KeyPath[]): Buffer {
    if (paths.length === 0) return target;
    const { text, format } = decodeText(target);
    const source = decodeText(from ?? NO_BYTES).text;
    return encodeText(
      this.#naming(this.path, () => this.format.copy(text, source, paths)),
      format,
    );
  }

  /** `target` without these keys. A JSON text keeps its braces. */
  without(target: Buffer, paths: readonly KeyPath[]): Buffer {
    return this.copy(target, this.name === "json" ? Buffer.from("{}") : undefined, paths);
  }

  /** `target` without the keys that are typed so, and all below them. */
  withoutNamed(target: Buffer, typed: readonly string[]): Buffer {
    const found = typed.flatMap((key) => this.read(target).named(key));
    return this.without(target, uniquePaths(found.map(({ path }) => path)));
  }

  #naming<T>(where: string, work: () => T): T {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const hint =
        this.name === "blocks"
          ? "repair the marker, or delete the whole block; dot does not write the file until then"
          : `correct that line; dot reads the file as ${this.name}, and does not write it until then`;
      throw new DotError("unparsable", `${where}, line ${error.line}: ${error.message}`, hint);
    }
  }
}
