import { isWithin, type Path, rebase } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { expand, toPath } from "../../system/home.js";
import { systemVariables } from "./builtins.js";
import type { Config, Declaration } from "./config.js";
import type { Loader } from "./file-loader.js";
import type { TemplateVariables } from "./jinja.js";
import type { DotdropSettings } from "./schema.js";

export type Link = "nolink" | "absolute" | "relative" | "link_children";

const LINKS: ReadonlyMap<string, Link> = new Map([
  ...["nolink", "false", "no"].map((word) => [word, "nolink"] as const),
  ...["absolute", "link", "true", "yes"].map((word) => [word, "absolute"] as const),
  ["relative", "relative"],
  ["link_children", "link_children"],
]);

/** A declaration with its paths rendered and its defaults filled in. */
export interface Dotfile extends Declaration {
  readonly source: Path;
  readonly target: Path;
  readonly link: Link;
  readonly chmod: number | "preserve" | undefined;
  readonly template: boolean;
}

/** A repo's main config, and what is needed to act on it. */
export interface Setup extends Loader {
  readonly main: Config;
}

/**
 * Resolves a declaration. Undefined if its `src` or `dst` is empty: such a dotfile exists only for
 * its actions.
 */
export function resolveDotfile(declaration: Declaration, setup: Setup): Dotfile | undefined {
  const { key, spec, config, usedBy = setup.main } = declaration;
  const src = renderKey(declaration, "src", setup, spec.src === undefined ? key : spec.src);
  const target = resolveTarget(declaration, setup);
  if (src === "" || target === undefined) return undefined;
  return {
    ...declaration,
    source: toPath(src, usedBy.dotpath),
    target,
    link: resolveLink(declaration, setup),
    chmod: parseChmod(declaration),
    template: spec.template ?? config.settings.template_dotfile_default ?? true,
  };
}

/** The nearest path that is sure to hold the target of a dotfile that cannot be resolved. */
export function enclosingTarget(declaration: Declaration, setup: Setup): Path {
  try {
    return resolveTarget(declaration, setup) ?? setup.repo.target;
  } catch {
    const fixed = /^[~/][^{]*(?=\/)/.exec(declaration.spec.dst ?? "")?.[0];
    return retarget(toPath(fixed ?? "~"), setup.repo);
  }
}

/**
 * The variables for templates and actions. With a dotfile, they include its source and its target.
 */
export function templateVariables(
  { main }: Setup,
  dotfile?: Pick<Dotfile, "key" | "link"> & Record<"source" | "target", Path | undefined>,
): TemplateVariables {
  const own = dotfile && {
    _dotfile_abs_src: () => (dotfile.source ? expand(dotfile.source) : ""),
    _dotfile_abs_dst: () => (dotfile.target ? expand(dotfile.target) : ""),
    _dotfile_key: () => dotfile.key,
    _dotfile_link: () => dotfile.link,
  };
  return { ...systemVariables(), ...main.variables, ...own };
}

export function parseLink(word: string): Link | undefined {
  return LINKS.get(word.toLowerCase());
}

/** The `link` of a dotfile that names none. The repo's `--method` outranks the config. */
export function defaultLink(settings: DotdropSettings, repo: Repo): string {
  if (repo.method === null) return settings.link_dotfile_default;
  return repo.method === "symlink" ? "absolute" : "nolink";
}

export function resolveTarget(declaration: Declaration, setup: Setup): Path | undefined {
  const dst = renderKey(declaration, "dst", setup, declaration.spec.dst);
  const { directory } = declaration.usedBy ?? setup.main;
  return dst === "" ? undefined : retarget(toPath(dst, directory), setup.repo);
}

/** With `--target`, that directory stands for home. */
export function retarget(path: Path, repo: Repo): Path {
  return isWithin(path, "~") ? rebase(path, "~", repo.target) : path;
}

function resolveLink(declaration: Declaration, setup: Setup): Link {
  const { key, spec, config } = declaration;
  if (spec.link_children) return "link_children";
  const word = renderKey(
    declaration,
    "link",
    setup,
    spec.link ?? defaultLink(config.settings, setup.repo),
  );
  const link = parseLink(word);
  if (link) return link;
  throw config.file.errorAt(
    ["dotfiles", key, "link"],
    `"${word}" is no kind of link`,
    "use one of: nolink, absolute, relative, link_children",
  );
}

function parseChmod({ key, spec: { chmod }, config }: Declaration): Dotfile["chmod"] {
  if (chmod === null || chmod === undefined) return undefined;
  if (chmod === "preserve") return chmod;
  const [, digits] = /^(?:0o?)?([0-7]{3,4})$/.exec(chmod) ?? [];
  if (digits) return Number.parseInt(digits, 8) || undefined;
  throw config.file.errorAt(
    ["dotfiles", key, "chmod"],
    `"${chmod}" is not a mode`,
    'use three octal digits, such as 600, or "preserve"',
  );
}

function renderKey(
  declaration: Declaration,
  name: string,
  setup: Setup,
  text: string | null | undefined,
): string {
  const { key, config, usedBy = setup.main } = declaration;
  return setup.jinja.render(text ?? "", usedBy.variables, `${config.file.path}, ${name} of ${key}`);
}
