import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { formatOf, parseData } from "../../templates/go/formats/parse.js";
import { fromStorable, toStorable } from "../../templates/go/formats/storable.js";
import { fromBytes } from "../../templates/go/strings.js";
import { deepCopy, type GoMap } from "../../templates/go/values.js";
import type { LayoutContext } from "../layout.js";

/** For a text that may hold a secret, or is used only once. */
export const UNCACHED: Pick<LayoutContext, "cached"> = { cached: (_name, _text, parse) => parse() };

/** Parses a config, a data file or a list of externals. Its name gives its format. */
export async function parseDataFile(
  { cached }: Pick<LayoutContext, "cached">,
  path: Path,
  bytes: Buffer,
): Promise<GoMap> {
  const format = formatOf(path.replace(/\.tmpl$/, ""));
  if (!format) {
    const hint = "end its name in .toml, .yaml, .json or .jsonc";
    throw new DotError("bad-config", `${path} has no format that chezmoi reads`, hint);
  }
  const text = fromBytes(bytes);
  const parse = (): Promise<GoMap> => parseData(format, text, path);
  // Only YAML's parser takes longer to load than the cache takes to read.
  if (format !== "yaml") return parse();
  return fromStorable(await cached(path, text, async () => toStorable(await parse()))) as GoMap;
}

/** Merges maps key by key, at any depth. A later one wins, and none is changed. */
export function mergeData(...layers: readonly GoMap[]): GoMap {
  const merged: GoMap = new Map();
  for (const [key, value] of layers.flatMap((layer) => [...layer])) {
    const earlier = merged.get(key);
    const areMaps = earlier instanceof Map && value instanceof Map;
    merged.set(key, areMaps ? mergeData(earlier, value) : deepCopy(value));
  }
  return merged;
}
