import type { Entry, Origin } from "../../model/entry.js";
import { type Path, parentOf } from "../../model/paths.js";
import { relativeText } from "../../system/home.js";
import { lstat } from "../../system/read.js";
import type { Alternate } from "./alternates.js";
import { type Template, templateOrigin } from "./templates.js";

/** The entries that an alternate gives. `paths` are all files that git or the archive has. */
export function alternateEntries(
  { target, source, processor }: Alternate,
  given: Omit<Template, "source">,
  paths: readonly Path[],
): Entry[] {
  const { repo, files, settings } = given;
  const common = { repo: repo.name, method: "copy", isSourceManaged: true } as const;
  const written = (origin: Origin): Entry[] => [
    { ...common, target, source, origin, mode: files.modeOf(source) },
  ];
  const isFile = paths.includes(source);
  if (processor) return isFile ? written(templateOrigin(processor, { ...given, source })) : [];
  // yadm's `cp` fails on a directory.
  if (settings.flag("yadm.alt-copy", false))
    return isFile ? written(copyOrigin(source, given)) : [];
  // Only a link whose source is there can show its content, and take an edit that has replaced it.
  if (files.isTracked(source) && lstat(source)?.isFile())
    return [
      { ...common, target, source, origin: { type: "file" }, method: "symlink", relative: true },
    ];
  const to = relativeText(parentOf(target) ?? target, source);
  return [{ ...common, target, source: null, origin: { type: "link", to } }];
}

function copyOrigin(source: Path, { files }: Pick<Template, "files">): Origin {
  return {
    type: "generated",
    by: "transform",
    render: () => files.read(source),
    toSourceEdits: async (bytes) => [{ path: source, bytes }],
  };
}
