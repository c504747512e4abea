import { joinPath, type Path } from "../../model/paths.js";
import { readConfig } from "../../text/encoding.js";

const LINE = /^\s*(?:\[\s*([^\]]+?)\s*\])?\s*(?:([a-z][a-z\d-]*)\s*(?:=\s*(.*))?)?/i;
const PIECE = /"((?:\\.|[^"\\])*)"|((?:\\.|[^"\\#;])+)|[#;].*/g;

/** Settings in git's format, read without git. A key is in lower case. Includes are not followed. */
export class GitConfig {
  readonly #values: (readonly [key: string, value: string])[] = [];

  static of(gitDirectory: Path): GitConfig {
    return GitConfig.read([joinPath(gitDirectory, "config")]);
  }

  /** A later file wins. */
  static read(files: readonly Path[]): GitConfig {
    return new GitConfig(files.map((file) => readConfig(file)?.text ?? "").join("\n"));
  }

  constructor(text: string) {
    let section = "";
    for (const line of text.split(/\r?\n/)) {
      const [, header, name, written = "true"] = LINE.exec(line) ?? [];
      section = header ?? section;
      if (name) this.#values.push([`${section}.${name}`.toLowerCase(), unquoted(written)]);
    }
  }

  all(key: string): string[] {
    return this.#values.flatMap(([name, value]) => (name === key ? value : []));
  }

  /** Undefined for an empty value too. */
  get(key: string): string | undefined {
    return this.all(key).at(-1) || undefined;
  }

  flag(key: string, fallback: boolean): boolean {
    const value = this.all(key).at(-1);
    return value === undefined ? fallback : /^(?:true|yes|on|[1-9]\d*)$/i.test(value);
  }
}

function unquoted(written: string): string {
  const pieces = [...written.matchAll(PIECE)].filter(([piece]) => !/^[#;]/.test(piece));
  return pieces
    .map(
      ([, quoted, plain = ""], at) =>
        quoted ?? (at === pieces.length - 1 ? plain.trimEnd() : plain),
    )
    .join("")
    .replace(/\\(.)/g, "$1");
}
