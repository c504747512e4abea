import { type Os, pathOn, type Rewritten } from "../../apps/app.js";
import { APP_NAMES, APPS, type KnownApp } from "../../apps/index.js";
import { appPaths, type Location } from "../../apps/locate.js";
import type { Context } from "../../engine/context.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { compileMatcher } from "../../layouts/gitignore.js";
import { DotError } from "../../model/errors.js";
import { joinPath, nameOf, type Path } from "../../model/paths.js";
import type { Method } from "../../model/repo.js";
import { suggest } from "../../model/suggest.js";
import { isDirectory, lstat, realPath } from "../../system/read.js";
import { isNeverManaged, walk } from "../../system/walk.js";
import { unmanagedIncludes } from "./included.js";

/** A program that has settings here which no repo manages. */
export interface Discovery {
  readonly name: string;
  readonly title: string;
  readonly kind: string;
  readonly paths: readonly Path[];
  /** Those of `paths` that its other files source or include. */
  readonly included: readonly Path[];
  /** Other programs whose files it loads, such as a shell framework. They are not tracked. */
  readonly installed: readonly Path[];
  readonly files: number;
  readonly size: number;
}

export interface CatalogueRow extends Readonly<Record<Os, readonly Path[]>> {
  readonly name: string;
  readonly title: string;
  readonly kind: string;
  readonly leaveOut: readonly string[];
}

/** One of a program's places, as `track` takes it. */
export interface AppItem extends Location {
  readonly rewritten: Rewritten | undefined;
  readonly ignore: readonly string[] | undefined;
  readonly method: Method | undefined;
  readonly app: string;
}

export async function discover(context: Context): Promise<Discovery[]> {
  const wanted = await Wanted.readAll(context);

  const isSettled = (path: Path, directory: boolean): boolean =>
    wanted.entries.has(path) || wanted.ignores(path, directory);

  const untrackedAt = (path: Path, patterns: readonly string[] = []): Path[] => {
    const directory = isDirectory(path);
    if (wanted.own.describe(realPath(path)) || isSettled(path, directory)) return [];
    if (lstat(path)?.isSymbolicLink() && !wanted.directories.has(path)) {
      const advice = "`dot repo add` the repo that it leads into, or `dot track` what it leads to";
      context.reporter.note(`${path} is a link, so it is not listed: ${advice}`);
      return [];
    }
    if (!directory) return [path];
    // A new file in a tracked directory is an orphan, which `drift` reports.
    if (wanted.trackedDirectories.has(path)) return [];
    const leftOut = compileMatcher(patterns, path);
    const { files } = walk(
      path,
      (relative, name, isFolder) =>
        isNeverManaged(name) ||
        leftOut(relative, isFolder) ||
        isSettled(joinPath(path, relative), isFolder),
    );
    return files.map((relative) => joinPath(path, relative));
  };

  return APPS.flatMap((app) => {
    const places = appPaths(app).map(({ path }) => path);
    const { files: included, installed } = unmanagedIncludes(app, places, wanted);
    const found = [...places, ...included]
      .map((path) => ({ path, files: untrackedAt(path, app.leaveOut) }))
      .filter(({ files }) => files.length > 0);
    if (found.length === 0) return [];
    const files = found.flatMap((each) => each.files);
    const size = files.reduce((sum, file) => sum + (lstat(file)?.size ?? 0), 0);
    const { name, title, kind } = app;
    const paths = found.map(({ path }) => path);
    return [
      {
        name,
        title,
        kind,
        paths,
        included: included.filter((it) => paths.includes(it)),
        installed,
        files: files.length,
        size,
      },
    ];
  });
}

/** Every program that dot knows, with its usual paths. */
export function catalogue(): CatalogueRow[] {
  return APPS.map(({ name, title, kind, places, leaveOut = [] }) => {
    const on = (os: Os): Path[] => [...new Set(places.flatMap((place) => pathOn(os, place) ?? []))];
    return { name, title, kind, linux: on("linux"), darwin: on("darwin"), leaveOut };
  });
}

/** What `track --app` takes. Each name may be several, with commas between. */
export function appItems(names: readonly string[]): AppItem[] {
  const apps = new Set(
    names
      .flatMap((typed) => typed.split(","))
      .filter(Boolean)
      .map(findApp),
  );
  return [...apps].flatMap((app) => {
    const items = findItems(app);
    if (items.length > 0) return items;
    throw new DotError(
      "app-not-found",
      `there are no files of ${app.title} on this machine`,
      "`dot discover --all` shows where dot looks; `dot track <path>` takes any other place",
    );
  });
}

function findItems(app: KnownApp): AppItem[] {
  return appPaths(app).map((location) => ({
    ...location,
    app: app.name,
    rewritten: app.rewrites?.[nameOf(location.path)],
    ignore: lstat(location.path)?.isDirectory() ? app.leaveOut : undefined,
    // macOS replaces a linked preference file, or stops reading it.
    method: location.path.startsWith("~/Library/Preferences/") ? "copy" : undefined,
  }));
}

function findApp(typed: string): KnownApp {
  const word = typed.trim().toLowerCase();
  const app =
    APPS.find(({ name, title }) => name === word || title.toLowerCase() === word) ??
    APPS.find(({ places }) => places.includes(`~/.config/${word}`));
  if (app) return app;
  const near = suggest(word, APP_NAMES);
  throw new DotError(
    "no-such-app",
    `dot does not know a program named "${typed}"`,
    near ? `did you mean "${near}"?` : "`dot discover --all` lists the programs that it knows",
  );
}
