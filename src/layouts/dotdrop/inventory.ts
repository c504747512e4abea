import { ancestorsOf, isWithin, joinPath, type Path } from "../../model/paths.js";
import { toPath } from "../../system/home.js";
import { isDirectory, lstat } from "../../system/read.js";
import { hasTags } from "../../templates/jinja/index.js";
import { escapeFnmatch, fnmatch } from "../../text/fnmatch.js";
import { sourcesIn } from "../entry-collector.js";
import type { Declaration } from "./config.js";
import type { Setup } from "./dotfile.js";

const TAGS = /\{[{%#]@@.*@@[}%#]\}/s;

/** Every file in a dotpath, and every source that is named outside one. */
export function allSources(setup: Setup): Path[] {
  const { main, repo, files, directory } = setup;
  const declarations = [...main.dotfiles.values()];
  const dotpaths = [
    ...new Set([main, ...declarations.map(({ config }) => config)].map(({ dotpath }) => dotpath)),
  ];
  const elsewhere = declarations
    .flatMap((declaration) => candidateSources(declaration, setup))
    .filter((path) => lstat(path) && !dotpaths.some((dotpath) => isWithin(path, dotpath)));
  const roots = [...dotpaths, ...elsewhere].filter((path) => isWithin(path, repo.path));
  const sources = new Set([
    ...sourcesIn(roots.filter(isDirectory)),
    ...roots.filter((path) => lstat(path)?.isFile()),
  ]);
  return [...sources].filter((path) => !files.has(path) && path !== joinPath(directory, ".env"));
}

/** Whether one of these dotfiles names a source or a directory above it. A tag may stand for anything. */
export function namedBy(
  declarations: Iterable<Declaration>,
  setup: Setup,
): (source: Path) => boolean {
  const places = [...declarations].flatMap((declaration) => candidateSources(declaration, setup));
  const exact = new Set(places);
  const patterns = places
    .filter(hasTags)
    .map((place) => fnmatch(place.split(TAGS).map(escapeFnmatch).join("*")));
  return (source) =>
    [source, ...ancestorsOf(source)].some(
      (path) => exact.has(path) || patterns.some((pattern) => pattern.test(path)),
    );
}

/** An imported dotfile's `src` may be read from its own dotpath or from the main one. */
function candidateSources(
  { key, spec: { src = key }, config }: Declaration,
  { main }: Setup,
): Path[] {
  return src ? [...new Set([config, main])].map(({ dotpath }) => toPath(src, dotpath)) : [];
}

/** Whether some dotfile gives this very source a `chmod`. */
export function hasChmod(source: Path, setup: Setup): boolean {
  const declarations = [...setup.main.dotfiles.values()];
  return declarations.some((it) => it.spec.chmod && candidateSources(it, setup).includes(source));
}
