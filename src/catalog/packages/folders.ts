import { readdirSync } from "node:fs";
import { isAbsolute } from "node:path";
import { expand, places } from "../../disk/home.js";
import { isDirectory } from "../../disk/read.js";
import type { Path } from "../../model/paths.js";
import type { Installed } from "./package.js";

/** Sublime Text has no command that lists packages: each is an archive or a folder. */
export async function askSublime(): Promise<Installed[] | undefined> {
  const roots = [
    ...["", " 3", " 2"].map((major) => `~/Library/Application Support/Sublime Text${major}`),
    ...["", "-3", "-2"].map((major) => `${places.config}/sublime-text${major}`),
  ];
  const root = roots.find(isDirectory);
  if (root === undefined) return undefined;
  const archives = namesIn(`${root}/Installed Packages`).flatMap(
    (file) => /^(.+)\.sublime-package$/.exec(file)?.[1] ?? [],
  );
  const folders = namesIn(`${root}/Packages`).filter((name) =>
    isDirectory(`${root}/Packages/${name}`),
  );
  return [...archives, ...folders].map((name) => ({ name, implicit: name === "User" }));
}

export async function askApplications(): Promise<Installed[] | undefined> {
  const system = process.platform === "darwin" ? ["/Applications"] : desktopFolders();
  const folders = [...system, "~/Applications"].filter(isDirectory);
  if (folders.length === 0) return undefined;
  // The rest is there for shallow-backup, whose list is a plain `ls`.
  return folders
    .flatMap(namesIn)
    .map((name) => ({ name, implicit: !/\.(?:app|desktop)$/.test(name) }));
}

function desktopFolders(): Path[] {
  const { XDG_DATA_HOME, XDG_DATA_DIRS } = process.env;
  const shared = (XDG_DATA_DIRS || "/usr/local/share:/usr/share").split(":").filter(isAbsolute);
  return [XDG_DATA_HOME || "~/.local/share", ...shared].map((data) => `${data}/applications`);
}

function namesIn(directory: Path): string[] {
  if (!isDirectory(directory)) return [];
  return readdirSync(expand(directory)).filter((name) => !name.startsWith("."));
}
