import type { Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { readBytes, requireInsideRepo, stat } from "../../system/read.js";
import { decodeText } from "../../text/encoding.js";
import type { TemplateOptions } from "../options.js";
import { TemplateError } from "./errors.js";

/**
 * The first of the named files that exists. A name that leads out of the repo is refused before any
 * file is opened.
 */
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
      if (!stat(requireInsideRepo(path, repo))) continue;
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
): TemplateError {
  return new TemplateError(
    `there is no file "${names.join('" or "')}" to include`,
    `put it in ${searchPath.join(" or ")}`,
  );
}

export function readInclude(path: Path): string {
  return decodeText(readBytes(path)).text;
}
