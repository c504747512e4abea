import { toPath } from "../../disk/home.js";
import { confine, readBytes, stat } from "../../disk/read.js";
import type { Path } from "../../model/paths.js";
import { decodeText } from "../text.js";
import { TemplateFault } from "./fault.js";
import type { TemplateOptions } from "./options.js";

/** The first of the named files that exists. A name that leaves the repo is refused unseen. */
export function findInclude(
  names: readonly string[],
  { repo, searchPath, requireContent }: TemplateOptions,
): Path | undefined {
  const candidates = names.flatMap((name) =>
    searchPath.map((directory) => toPath(name, directory)),
  );
  let refusal: unknown;
  for (const path of candidates) {
    try {
      if (!stat(confine(path, repo))) continue;
    } catch (error) {
      refusal ??= error;
      continue;
    }
    requireContent?.(path);
    return path;
  }
  if (refusal) throw refusal;
  return undefined;
}

export function missingInclude(
  names: readonly string[],
  { searchPath }: TemplateOptions,
): TemplateFault {
  return new TemplateFault(
    `there is no file "${names.join('" or "')}" to include`,
    `put it in ${searchPath.join(" or ")}`,
  );
}

export function readInclude(path: Path): string {
  return decodeText(readBytes(path)).text;
}
