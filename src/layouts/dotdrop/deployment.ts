import { posix } from "node:path";
import type { Entry, GeneratedOrigin } from "../../model/entry.js";
import { type Problem, toProblem } from "../../model/errors.js";
import { isExecutable, isPrivate } from "../../model/mode.js";
import { isWithin, joinPath, type Path, parentOf } from "../../model/paths.js";
import { expand } from "../../system/home.js";
import { isDirectory, type Stats } from "../../system/read.js";
import { templateOrigin } from "../../templates/engine.js";
import { jinja } from "../../templates/jinja/index.js";
import { namesIn } from "../detect.js";
import { EntryCollector, unknownEntry } from "../entry-collector.js";
import { type Actions, actionsFor } from "./actions.js";
import { type Dotfile, type Setup, templateVariables } from "./dotfile.js";
import { hasChmod } from "./inventory.js";
import { innerMode, modeLeftByDotdrop, ownMode } from "./modes.js";
import { inWorkdir, plainEntry } from "./placement.js";
import { buildRules, type Rules } from "./rules.js";
import { follow, isUsableLink, type SourceFile, sourceFiles } from "./source-files.js";
import { readTemplateKind, type TemplateKind, tryLoadBytes } from "./template-kind.js";
import { installCall, transformed } from "./transform.js";

interface ClassifiedFile extends SourceFile {
  readonly templateKind: TemplateKind;
}

/** What `dotdrop install` would make of one dotfile. */
export class Deployment {
  readonly directoryModes = new Map<Path, number>();
  /** Whether its target is a real directory, which may also hold unknown files. */
  isDirectory = false;
  readonly #rules: Rules;
  readonly #actions: Actions;

  constructor(
    readonly dotfile: Dotfile,
    private readonly setup: Setup,
    private readonly found: EntryCollector,
  ) {
    const { settings } = setup.main;
    const calls = [...settings.default_actions, ...dotfile.spec.actions];
    this.#rules = buildRules(dotfile, settings);
    this.#actions = actionsFor(calls, () => templateVariables(setup, dotfile), setup);
  }

  async entries(): Promise<Entry[]> {
    const { dotfile, setup, found } = this;
    const { stats } = follow(dotfile.source, dotfile, setup);
    const call = installCall(dotfile);
    if (call !== undefined) return this.#transformed(call);
    if (dotfile.link !== "nolink") return this.#linked(stats);
    if (stats.isDirectory()) this.#noteDirectory(dotfile.target, stats.mode);
    return this.#copies(this.#withTemplateKinds(found), dotfile.target);
  }

  async #linked(stats: Stats): Promise<Entry[]> {
    const { dotfile, setup, found } = this;
    const ofChildren = dotfile.link === "link_children";
    if (ofChildren && !stats.isDirectory()) {
      const message = `${dotfile.source} has no children to link`;
      throw dotfile.config.file.errorAt(
        ["dotfiles", dotfile.key, "link"],
        message,
        "use `link: absolute`",
      );
    }
    if (ofChildren) this.#noteDirectory(dotfile.target, stats.mode);
    const names = ofChildren
      ? namesIn(dotfile.source).filter((name) => !this.#rules.skips(name))
      : [""];
    // A problem that would stop a copy, such as a dangling link, does not matter behind a link.
    const faults = new EntryCollector(setup.repo);
    const files = dotfile.template ? this.#withTemplateKinds(faults) : [];
    if (!files.some(hasTags)) return names.flatMap((name) => this.#linkToSource(name));

    const root = inWorkdir(dotfile, setup);
    found.unknown.push(...faults.unknown);
    if (stats.isDirectory() && !ofChildren) this.#noteDirectory(root, stats.mode);
    const copies = await this.#copies(files, root);
    const links: Entry[] = [];
    for (const name of names) {
      const path = joinPath(root, name);
      const behind = copies.filter(({ target }) => isWithin(target, path));
      if (behind.length > 0) links.push(await this.#linkTo(path, name, behind));
    }
    return [...copies, ...links];
  }

  #plain(relative: string, source: Path): Entry {
    return this.#withSettings(
      plainEntry(this.dotfile, relative, source, this.setup.repo),
      relative,
    );
  }

  #withTemplateKinds(found: EntryCollector): ClassifiedFile[] {
    const { dotfile, setup } = this;
    return sourceFiles(dotfile, this.#rules.skips, found, setup).map((file) => ({
      ...file,
      templateKind: dotfile.template ? readTemplateKind(file.source) : "fixed",
    }));
  }

  async #copies(files: readonly ClassifiedFile[], root: Path): Promise<Entry[]> {
    const { spec, config, link } = this.dotfile;
    // One tag anywhere makes dotdrop render every text file of the dotfile.
    const renders = files.some(hasTags);
    const dropsEmpty =
      renders && link === "nolink" && (spec.ignoreempty ?? config.settings.ignoreempty);
    const entries: Entry[] = [];
    for (const { relative, source, stats, templateKind } of files) {
      const target = joinPath(root, relative);
      const plain = this.#plain(relative, source);
      const isRendered = renders && templateKind !== "fixed" && plain.origin.type === "file";
      const entry: Entry = {
        ...plain,
        target,
        method: renders ? "copy" : plain.method,
        origin: isRendered ? this.#template(source, relative, target) : plain.origin,
        mode: this.#modeAt(relative, target, this.#deployableMode(source, stats)),
      };
      if (dropsEmpty && isEmpty(await tryLoadBytes(entry, 1))) continue;
      const left =
        relative !== "" && isExecutable(stats.mode) && (await modeLeftByDotdrop(entry, stats));
      entries.push(left ? { ...entry, mode: left } : entry);
    }
    return entries;
  }

  #template(source: Path, relative: string, target: Path): GeneratedOrigin {
    const { dotfile, setup } = this;
    const scope = {
      ...templateVariables(setup, dotfile),
      _dotfile_sub_abs_src: () => expand(joinPath(dotfile.source, relative)),
      _dotfile_sub_abs_dst: () => expand(target),
    };
    return templateOrigin(jinja, source, setup.jinja.options(scope, setup.main.dotpath));
  }

  async #transformed(call: string): Promise<Entry[]> {
    const { dotfile, setup } = this;
    const outputs = await transformed(dotfile, call, setup);
    if (outputs.some(({ relative }) => relative !== "")) this.#noteDirectory(dotfile.target);
    return outputs
      .filter(({ relative }) => !this.#rules.skips(relative))
      .map(({ relative, origin, mode }) => {
        const entry = this.#plain(relative, dotfile.source);
        const exact =
          this.#modeAt(relative, entry.target, mode) ?? (isExecutable(mode) ? mode : undefined);
        return { ...entry, origin, method: "copy", mode: exact };
      });
  }

  #linkToSource(name: string): Entry[] {
    const { dotfile, setup, found } = this;
    const path = joinPath(dotfile.source, name);
    const entry = this.#plain(name, path);
    try {
      if (isUsableLink(path)) return [{ ...entry, linksToLinks: true }];
      const { source, stats } = follow(path, dotfile, setup);
      if (stats.isFile()) return [entry];
      const files = found.filesIn(source, (inner) => joinPath(entry.target, inner));
      return [
        { ...entry, origin: { type: "directory" } },
        ...files.map((inner) => ({
          ...this.#plain(posix.join(name, inner), joinPath(source, inner)),
          linkedDirectory: entry.target,
        })),
      ];
    } catch (error) {
      return [unknownEntry(entry, toProblem(error, path))];
    }
  }

  /** The entry for a link into the workdir. A link that would dangle is not made. */
  async #linkTo(path: Path, name: string, behind: readonly Entry[]): Promise<Entry> {
    const entry = {
      ...this.#plain(name, this.dotfile.source),
      source: null,
      method: "copy",
    } as const;
    const problem = await whyNoneRenders(behind);
    if (problem) return unknownEntry(entry, problem);
    const from = posix.dirname(expand(entry.target));
    const to = entry.relative ? posix.relative(from, expand(path)) : expand(path);
    return { ...entry, origin: { type: "link", to } };
  }

  #noteDirectory(path: Path, sourceMode?: number): void {
    const { link, chmod } = this.dotfile;
    this.isDirectory = link === "nolink";
    if (chmod === "preserve") return;
    const mode = ownMode(this.dotfile, path, sourceMode);
    if (mode !== undefined) this.directoryModes.set(path, mode);
  }

  #modeAt(relative: string, target: Path, sourceMode?: number): number | undefined {
    return relative === "" ? ownMode(this.dotfile, target, sourceMode) : innerMode(sourceMode);
  }

  /**
   * The source's mode, if it says anything about this target. dot makes the source of a private
   * file private, which says nothing about its other targets.
   */
  #deployableMode(source: Path, { mode }: Stats): number | undefined {
    return isPrivate(mode) && hasChmod(source, this.setup) ? undefined : mode & 0o777;
  }

  #withSettings(entry: Entry, relative: string): Entry {
    const { setup } = this;
    const parent = parentOf(entry.target);
    if (setup.main.settings.create === false && parent !== undefined && !isDirectory(parent)) {
      return unknownEntry(entry, {
        code: "create",
        message: `${parent} is not there, and the config says \`create: false\``,
        hint: "make that directory, or set `create: true`",
      });
    }
    return {
      ...entry,
      ...this.#actions,
      ignoresLocalEdits: this.#rules.hides(relative),
      maySave: () => !this.#rules.protects(relative),
    };
  }
}

async function whyNoneRenders(entries: readonly Entry[]): Promise<Problem | undefined> {
  let first: Problem | undefined;
  for (const { origin } of entries) {
    try {
      if (origin.type === "generated") await origin.render();
      return undefined;
    } catch (error) {
      first ??= toProblem(error);
    }
  }
  return first;
}

function hasTags({ templateKind }: ClassifiedFile): boolean {
  return templateKind === "tags";
}

function isEmpty(bytes: Buffer | undefined): boolean {
  return bytes?.length === 0 || (bytes?.length === 1 && bytes[0] === 0x0a);
}
