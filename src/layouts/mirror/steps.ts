import { DotError } from "../../model/errors.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Job, SetupStep } from "../../model/setup.js";
import { isDirectory } from "../../system/read.js";
import { walk } from "../../system/walk.js";
import { compileMatcher } from "../gitignore.js";
import type { Mirror } from "./entries.js";
import { MANIFEST } from "./manifest.js";
import type { SourceTree } from "./tree.js";

/** The steps under `setup` whose `when` does not rule this host out. */
export function listSteps(mirror: Mirror, tree: SourceTree): SetupStep[] {
  const { repo, manifest, conditions, render } = mirror;
  return Object.entries(manifest.setup ?? {}).flatMap(([name, settings]): SetupStep[] => {
    const { run = "", watch = [], when, before = false } = settings;
    const key = `the step ${name}`;
    const verdict = conditions.wanted(
      when === undefined ? [] : [{ key, type: "when", text: when }],
    );
    if (verdict === false) return [];
    const job = async (): Promise<Job> => {
      if (verdict !== true) throw DotError.from(verdict);
      const watched = watch.flatMap((it) => findWatched(mirror, tree, it));
      return { command: render(run, key), watched };
    };
    return [{ name, repo: repo.name, before, job }];
  });
}

/** A mistyped name under `watch` would keep its step from ever running again. */
export function warnOfUnwatched(mirror: Mirror, tree: SourceTree): string[] {
  return Object.entries(mirror.manifest.setup ?? {}).flatMap(([name, { watch = [] }]) =>
    watch
      .filter((it) => !isOnDisk(it) && findWatched(mirror, tree, it).length === 0)
      .map(
        (it) =>
          `${mirror.repo.name}/${MANIFEST}: the step ${name} watches ${it}, which is no file of the repo`,
      ),
  );
}

function isOnDisk(written: string): boolean {
  return /^[~/]/.test(written);
}

function findWatched({ repo, names }: Mirror, tree: SourceTree, written: string): Path[] {
  if (isOnDisk(written)) {
    const path = names.read(written);
    return isDirectory(path) ? walk(path).files.map((file) => joinPath(path, file)) : [path];
  }
  const matches = compileMatcher([`/${written.replace(/^\.\//, "")}`], repo.path);
  return tree.names.filter((name) => matches(name, false)).map((it) => joinPath(repo.path, it));
}
