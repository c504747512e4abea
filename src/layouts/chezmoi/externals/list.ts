import { posix } from "node:path";
import { DotError, toProblem } from "../../../model/errors.js";
import { comparePaths, joinPath, type Path, relativePath } from "../../../model/paths.js";
import { maskValues } from "../../../secrets/known-values.js";
import type { UnknownArea } from "../../layout.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import { parseDataFile, UNCACHED } from "../data-files.js";
import type { SpecialFile } from "../special-files.js";
import { Fields } from "./fields.js";

const TYPES = ["file", "archive", "archive-file", "git-repo"] as const;

export interface External {
  readonly type: (typeof TYPES)[number];
  readonly target: Path;
  readonly fields: Fields;
}

/** The externals that this host wants, outer ones first, and where that cannot be told. */
export async function listExternals(
  chezmoi: ChezmoiRepo,
): Promise<{ externals: External[]; unknown: UnknownArea[] }> {
  const { tree, notes, repo } = chezmoi;
  const externals: External[] = [];
  const unknown: UnknownArea[] = [];
  for (const file of tree.externals) {
    const name = `${repo.name}/${relativePath(file.source, repo.path)}`;
    const failed = (path: Path, error: unknown): void => {
      const { code, message, hint } = toProblem(error, file.source);
      const named = code === "not-fetched" ? `${name} ${message}` : message;
      unknown.push({ path, problem: { code, message: named, hint }, isOnlyDownloads: true });
    };
    const tables = await readTables(chezmoi, file, name).catch((error: unknown) => {
      failed(file.directory, error);
      return [];
    });
    for (const { key, fields } of tables) {
      let target = file.directory;
      try {
        target = joinPath(target, relativeTarget(key, fields));
        if (tree.isIgnored(target) || notes.covers("untracked", target)) continue;
        const type = fields.oneOf("type", TYPES);
        if (!type) throw fields.wrong("type", "is missing");
        externals.push({ type, target, fields });
      } catch (error) {
        failed(target, error);
      }
    }
  }
  return { externals: externals.sort((a, b) => comparePaths(a.target, b.target)), unknown };
}

async function readTables(
  { templates, context }: ChezmoiRepo,
  { source }: SpecialFile,
  name: string,
): Promise<{ key: string; fields: Fields }[]> {
  if (/\/\.chezmoiexternals\/.*\//s.test(source)) {
    const message = `${name} is in a subdirectory, so chezmoi puts its externals below .chezmoiexternals`;
    throw new DotError("bad-config", message, "move it up into .chezmoiexternals");
  }
  const bytes = await templates.render(templates.read(source), { name: source });
  const holdsSecret = maskValues(`${bytes}`) !== `${bytes}`;
  const tables = await parseDataFile(holdsSecret ? UNCACHED : context, source, bytes);
  const isYaml = /\.ya?ml(?:\.tmpl)?$/.test(source);
  return [...tables].map(([key, table]) => ({
    key,
    fields: new Fields(table, `${name}, "${key}"`, isYaml),
  }));
}

function relativeTarget(key: string, fields: Fields): string {
  const path = posix.normalize(fields.text("targetPath") || key).replace(/(?<=.)\/$/, "");
  if (!/^\/|^\.$|^\.\.(?:\/|$)|\0/.test(path)) return path;
  throw new DotError(
    "bad-config",
    `${fields.where}: its target is not below the directory that the file is for`,
    "give it a relative path without ..",
  );
}
