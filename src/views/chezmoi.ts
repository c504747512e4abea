import type { DataFormat, ToolView } from "../layouts/tool-view.js";
import { groupBy } from "../model/group-by.js";
import { type Path, relativePath } from "../model/paths.js";
import { compareStrings } from "../templates/go/strings.js";
import type { ManagedTarget } from "../workflows/chezmoi/managed.js";
import type { Updated } from "../workflows/chezmoi/update.js";
import { appliedOutput } from "./apply.js";
import type { Output } from "./output.js";
import { resultJson } from "./result.js";
import { repoLine, reposJson } from "./sync.js";

export interface ListStyle {
  readonly tree?: boolean;
  readonly "nul-path-separator"?: boolean;
}

/** Paths in the order and the form in which chezmoi lists them. */
export function pathList(paths: readonly string[], style: ListStyle): Buffer {
  const end = style["nul-path-separator"] && !style.tree ? "\0" : "\n";
  const lines = style.tree
    ? treeLines(paths.map((path) => path.split("/")))
    : paths.toSorted(compareStrings);
  return Buffer.from(lines.map((line) => line + end).join(""));
}

function treeLines(paths: readonly (readonly string[])[]): string[] {
  return [...groupBy(paths, ([name = ""]) => name)]
    .sort(([a], [b]) => compareStrings(a, b))
    .flatMap(([name, members]) => {
      const below = members.flatMap(([, ...rest]) => (rest.length > 0 ? [rest] : []));
      return [name, ...treeLines(below).map((line) => `  ${line}`)];
    });
}

/** Paths for `$(…)`, in the order given. `absolute` spells each for a shell. */
export function pathsOutput(paths: readonly Path[], absolute: (path: Path) => string): Output {
  return {
    json: () => ({ paths }),
    text: () => Buffer.from(paths.map((path) => `${absolute(path)}\n`).join("")),
  };
}

export function contentOutput(bytes: Buffer): Output {
  return { json: () => ({ content: bytes.toString() }), text: () => bytes };
}

export function updatedOutput(updated: Updated, dryRun: boolean): Output {
  const output = appliedOutput(updated, dryRun);
  const pulled = updated.repos.map((it) => repoLine(it, dryRun, true));
  return {
    ...output,
    json: () => ({ ...resultJson(updated), repos: reposJson(updated.repos) }),
    text: async (screen) => [...pulled, await output.text(screen)].join("\n"),
  };
}

interface ManagedStyle extends ListStyle {
  readonly "path-style": "relative" | "absolute" | "source-relative" | "source-absolute" | "all";
  readonly format?: DataFormat | undefined;
}

export function managedOutput(
  listed: readonly ManagedTarget[],
  view: ToolView,
  style: ManagedStyle,
): Output {
  const spelling = style["path-style"];
  // chezmoi makes up names for the sources of downloaded files, which have none.
  const spelled = listed
    .filter((it) => !(spelling.startsWith("source") && it.sourceTypes.includes("externals")))
    .map(({ target, source, absolute, sourceAbsolute }) => ({
      relative: relativePath(target, view.destination),
      absolute,
      "source-relative": relativePath(source, view.root),
      "source-absolute": sourceAbsolute,
    }));
  const byName = spelled.map((it) => [
    it.relative,
    {
      absolute: it.absolute,
      sourceAbsolute: it["source-absolute"],
      sourceRelative: it["source-relative"],
    },
  ]);
  return {
    json: () => ({
      entries: listed.map(({ target, source, sourceTypes }) => ({
        path: target,
        source,
        types: sourceTypes,
      })),
    }),
    text: () =>
      spelling === "all"
        ? view.print(Object.fromEntries(byName), style.format)
        : pathList(
            spelled.map((it) => it[spelling]),
            style,
          ),
  };
}
