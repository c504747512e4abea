import type { Context } from "../../engine/context.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { shellFor } from "../../engine/shell.js";
import type { Executed, ExecuteOptions, TemplateText } from "../../layouts/tool-view.js";
import { isWithin } from "../../model/paths.js";
import { expand } from "../../system/home.js";
import { readBytes, realLocation, realPath } from "../../system/read.js";
import { readStdin } from "../../system/stdio.js";
import type { Viewed } from "./repo.js";

export interface TemplateOptions
  extends Omit<ExecuteOptions, "usersShell" | "stdin" | "overrides"> {
  /** The words name files. */
  readonly file: boolean;
  readonly withStdin: boolean;
  /** JSON that wins over the repo's data, and over `dataFile`. */
  readonly data?: string | undefined;
  readonly dataFile?: string | undefined;
}

/** Renders the words, or else standard input. Secrets are fetched. */
export async function executeTemplate(
  context: Context,
  { repo, view }: Omit<Viewed, "wanted">,
  words: readonly string[],
  options: TemplateOptions,
): Promise<Executed> {
  const input = words.length === 0 || options.withStdin ? await readStdin() : undefined;
  const textOf = (word: string, index: number): TemplateText => {
    if (!options.file) return { name: `arg${index + 1}`, bytes: Buffer.from(word), isUsers: true };
    const path = resolveTypedPath(word);
    const places = [realLocation(path), realPath(path)];
    const name = places.find((it) => isWithin(it, view.root)) ?? expand(path);
    return { name, bytes: readBytes(path), isUsers: !places.some((it) => isWithin(it, repo.path)) };
  };
  const isPiped = words.length === 0;
  const texts = isPiped
    ? [{ name: "stdin", bytes: input ?? Buffer.alloc(0), isUsers: true }]
    : words.map(textOf);
  const dataFile = options.dataFile === undefined ? [] : [resolveTypedPath(options.dataFile)];
  const overrides = [
    ...dataFile.map((path) => ({ name: path, bytes: readBytes(path) })),
    ...(options.data === undefined
      ? []
      : [{ name: "--override-data.json", bytes: Buffer.from(options.data) }]),
  ];
  const usersShell = shellFor({ ...repo, trusted: true });
  return context.secretCache.whileFetching(() =>
    view.execute(texts, { ...options, usersShell, overrides, stdin: isPiped ? undefined : input }),
  );
}
