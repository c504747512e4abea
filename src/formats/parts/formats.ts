import { DotError } from "../../model/errors.js";
import { FORMAT_NAMES, type FormatName, type Part } from "../../model/part.js";
import type { Path } from "../../model/paths.js";
import { decodeText } from "../../text/encoding.js";
import type { KeyFormat } from "../keys/format.js";
import { SettingsFormat } from "./settings-format.js";

const LOADERS: Readonly<Record<FormatName, () => Promise<KeyFormat>>> = {
  json: async () => (await import("../keys/json.js")).json,
  toml: async () => (await import("../keys/toml.js")).toml,
  yaml: async () => (await import("../keys/yaml.js")).yaml,
  ini: async () => (await import("../keys/ini.js")).ini,
  gitconfig: async () => (await import("../keys/gitconfig.js")).gitconfig,
};

const BY_NAME: readonly (readonly [RegExp, FormatName])[] = [
  [/\.(?:jsonc?|code-workspace|sublime-settings)$/i, "json"],
  [/\.toml$/i, "toml"],
  [/\.ya?ml$/i, "yaml"],
  [/(?:^|[/.])gitconfig(?:[.-][^/]*)?$|(?:^|\/)git\/config(?:[.-][^/]*)?$/, "gitconfig"],
  [/\.(?:ini|desktop|service)$|(?:^|\/)\.npmrc$/i, "ini"],
];

/** By the first line that is no comment; or for INI, by any line that is a section's header. */
const BY_CONTENT: readonly (readonly [RegExp, FormatName])[] = [
  [/^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*\{/, "json"],
  [/^\[[^\s"'[\]][^\n]*\][ \t]*$/m, "ini"],
  [/^(?:\s|#.*\n)*(?:---|[\w.-]+:(?: |\n))/, "yaml"],
  [/^(?:\s|[#;].*\n)*[\w.-]+ ?=/, "ini"],
];

/** The format that a file's name tells, or else the first of these contents that tells one. */
export function guessFormat(
  path: string,
  ...contents: readonly (Buffer | undefined)[]
): FormatName | undefined {
  const texts = contents.flatMap((bytes) => (bytes ? decodeText(bytes).text.slice(0, 4000) : []));
  const [, format] =
    BY_NAME.find(([name]) => name.test(path)) ??
    texts.map((text) => BY_CONTENT.find(([start]) => start.test(text))).find(Boolean) ??
    [];
  return format;
}

export function unknownFormat(path: Path): DotError {
  const hint = `give it a \`format\` in the manifest, or track it with --format: ${FORMAT_NAMES.join(", ")}`;
  return new DotError("unknown-format", `${path}: dot cannot tell which format it has`, hint);
}

export async function loadFormat(name: FormatName, path: string): Promise<SettingsFormat> {
  return new SettingsFormat(await LOADERS[name](), name, path);
}

/** Marked blocks are read as keys too: each is named after its repo. */
export async function formatOfPart(
  part: Extract<Part, { type: "keys" | "blocks" }>,
  path: Path,
): Promise<SettingsFormat> {
  if (part.type === "blocks") {
    return new SettingsFormat((await import("./blocks.js")).blocksIn(path), "blocks", path);
  }
  if (part.format === undefined) throw unknownFormat(path);
  return loadFormat(part.format, path);
}
