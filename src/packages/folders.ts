import { isAbsolute } from "node:path";
import { joinPath, type Path } from "../model/paths.js";
import { toPath } from "../system/home.js";
import { IS_MAC } from "../system/os.js";
import { places } from "../system/places.js";
import { env } from "../system/process-context.js";
import { isDirectory, listNames } from "../system/read.js";
import type { Installed } from "./package.js";

/** Sublime Text has no command that lists packages: each is an archive or a folder. */
export async function listSublime(): Promise<Installed[] | undefined> {
  const roots = [
    ...["", " 3", " 2"].map((major) =>
      joinPath("~/Library/Application Support", `Sublime Text${major}`),
    ),
    ...["", "-3", "-2"].map((major) => joinPath(places().config, `sublime-text${major}`)),
  ];
  const root = roots.find(isDirectory);
  if (root === undefined) return undefined;
  const archives = namesIn(joinPath(root, "Installed Packages")).flatMap(
    (file) => /^(.+)\.sublime-package$/.exec(file)?.[1] ?? [],
  );
  const folders = namesIn(joinPath(root, "Packages")).filter((name) =>
    isDirectory(joinPath(root, `Packages/${name}`)),
  );
  return [...archives, ...folders].map((name) => ({ name, implicit: name === "User" }));
}

export async function listApplications(): Promise<Installed[] | undefined> {
  const system: Path[] = IS_MAC ? ["/Applications"] : desktopFolders();
  const folders = [...system, "~/Applications" as const].filter(isDirectory);
  if (folders.length === 0) return undefined;
  // The other names are listed for shallow-backup, whose list is a plain `ls`.
  return folders
    .flatMap(namesIn)
    .map((name) => ({ name, implicit: !/\.(?:app|desktop)$/.test(name) }));
}

function desktopFolders(): Path[] {
  const { XDG_DATA_HOME, XDG_DATA_DIRS } = env();
  const shared = (XDG_DATA_DIRS || "/usr/local/share:/usr/share").split(":").filter(isAbsolute);
  return [XDG_DATA_HOME || "~/.local/share", ...shared].map((data) =>
    toPath(`${data}/applications`),
  );
}

function namesIn(directory: Path): string[] {
  if (!isDirectory(directory)) return [];
  return listNames(directory).filter((name) => !name.startsWith("."));
}
