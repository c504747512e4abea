import type { Entry } from "../../model/entry.js";
import type { Problem } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import type { Method } from "../../model/repo.js";
import { lstat } from "../../system/read.js";
import { unknownEntry } from "../entry-collector.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { modifiedTarget } from "./interpreters.js";
import { modeFor } from "./names.js";
import { originOf } from "./origins.js";
import type { SourceFile } from "./tree.js";

const PARTS = { create: { type: "create-only" }, modify: { type: "scripted" } } as const;
const NEVER_LINKED = ["encrypted", "executable", "private", "template"] as const;

/** The sources of files and links, by target. Where two have one target, that is an error. */
export function filesByTarget(chezmoi: ChezmoiRepo): Map<Path, SourceFile> {
  const folders = new Map(chezmoi.tree.folders.map((it) => [it.target, it]));
  const files = new Map<Path, SourceFile>();
  for (const listed of chezmoi.tree.files) {
    if (listed.type === "run") continue;
    const target = listed.type === "modify" ? modifiedTarget(chezmoi, listed) : listed.target;
    if (target !== listed.target && chezmoi.tree.isIgnored(target)) continue;
    const rival = files.get(target) ?? folders.get(target);
    const clash = rival && {
      type: "file" as const,
      problem: twoSources(target, rival.source, listed.source),
    };
    files.set(target, { ...listed, target, ...clash });
  }
  return files;
}

export function twoSources(target: Path, one: Path, other: Path): Problem {
  return {
    code: "same-name",
    message: `both ${one} and ${other} are sources of ${target}`,
    hint: "remove one of the two, or leave one out with .chezmoiignore",
  };
}

export function entryOf(chezmoi: ChezmoiRepo, file: SourceFile): Entry {
  const { type, target, attributes, problem } = file;
  const method = methodOf(chezmoi, file);
  const hasMode = method === "copy" && type !== "symlink";
  const isKept = attributes.has("empty") || (type === "create" && lstat(target) !== undefined);
  const entry: Entry = {
    target,
    repo: chezmoi.repo.name,
    source: file.linkedTo ?? file.source,
    origin: originOf(chezmoi, file),
    method,
    mode: hasMode ? modeFor(attributes, false, chezmoi.umask) : undefined,
    hasModeInName: !file.isLiteral && method === "copy",
    isAbsentIfBlank: !isKept,
    part: type === "create" || type === "modify" ? PARTS[type] : undefined,
    allowSecret: chezmoi.notes.covers("allow-secret", target),
  };
  return problem ? unknownEntry(entry, problem) : entry;
}

/** With `mode = "symlink"`, chezmoi links each file that can be its own source. */
export function methodOf(
  { repo, settings }: ChezmoiRepo,
  file: Pick<SourceFile, "type" | "attributes" | "isLiteral">,
): Method {
  const method = repo.method ?? (settings.text("mode") === "symlink" ? "symlink" : "copy");
  if (method === "copy" || file.type !== "file" || file.isLiteral) return "copy";
  return NEVER_LINKED.some((it) => file.attributes.has(it)) ? "copy" : method;
}
