import { posix } from "node:path";
import { templateOrigin } from "../../content/template/origin.js";
import { expand } from "../../disk/home.js";
import { isDirectory, readBytes } from "../../disk/read.js";
import type { Entry, GeneratedOrigin } from "../../model/entry.js";
import { DotError, problemOf } from "../../model/errors.js";
import { isExecutable } from "../../model/mode.js";
import { joinPath, type Path, parentOf } from "../../model/paths.js";
import { type Gathering, unknownEntry } from "../gathering.js";
import { namesIn } from "../signs.js";
import { type Actions, actionsFor } from "./actions.js";
import { type Dotfile, type Setup, scopeOf } from "./dotfile.js";
import { innerMode, modeLeftByDotdrop, ownMode } from "./modes.js";
import { inWorkdir, plainEntry } from "./placement.js";
import { type Rules, rulesOf } from "./rules.js";
import { type Nature, natureOfFile } from "./sniff.js";
import { follow, type SourceFile, sourceFiles } from "./source-files.js";
import { installCall, transformed } from "./transform.js";

interface Sniffed extends SourceFile {
  readonly nature: Nature;
}

/** What `dotdrop install` would make of one dotfile. */
export class Deployment {
  readonly directoryModes = new Map<Path, number>();
  /** Whether its target is a real directory, which may also hold unknown files. */
  isDirectory = false;
  private readonly rules: Rules;
  private readonly actions: Actions;

  constructor(
    readonly dotfile: Dotfile,
    private readonly setup: Setup,
    private readonly found: Gathering,
  ) {
    const { settings } = setup.main;
    const calls = [...settings.default_actions, ...dotfile.spec.actions];
    this.rules = rulesOf(dotfile, settings);
    this.actions = actionsFor(calls, () => scopeOf(setup, dotfile), setup);
  }

  async entries(): Promise<Entry[]> {
    const { dotfile, setup } = this;
    const { stats } = follow(dotfile.source, dotfile, setup);
    const call = installCall(dotfile);
    if (call !== undefined) return this.transformed(call);

    const files = dotfile.template || dotfile.link === "nolink" ? this.sniffed() : [];
    // One tag anywhere makes dotdrop render every text file of the dotfile.
    const rendered = files.some(({ nature }) => nature === "tags");
    const root = rendered && dotfile.link !== "nolink" ? inWorkdir(dotfile, setup) : dotfile.target;
    if (stats.isDirectory())
      this.noteDirectory(
        dotfile.link === "link_children" ? dotfile.target : root,
        stats.mode,
        rendered,
      );
    const copies = (): Entry[] => files.map((file) => this.copy(file, root, rendered));
    if (dotfile.link === "nolink") return rendered ? this.withoutEmpty(copies()) : copies();

    if (dotfile.link === "link_children" && !stats.isDirectory()) {
      const where = ["dotfiles", dotfile.key, "link"];
      throw dotfile.config.file.errorAt(
        where,
        `${dotfile.source} has no children to link`,
        "use `link: absolute`",
      );
    }
    const names =
      dotfile.link === "link_children"
        ? namesIn(dotfile.source).filter((name) => !this.rules.skips(name))
        : [""];
    if (!rendered) return names.flatMap((name) => this.linkToSource(name));
    return [...copies(), ...names.map((name) => this.linkToWorkdir(name, root))];
  }

  private plain(relative: string, source: Path): Entry {
    return this.dressed(plainEntry(this.dotfile, relative, source, this.setup.repo), relative);
  }

  private sniffed(): Sniffed[] {
    const { dotfile, rules, found, setup } = this;
    return sourceFiles(dotfile, rules.skips, found, setup).map((file) => ({
      ...file,
      nature: dotfile.template ? natureOfFile(file.source) : "fixed",
    }));
  }

  private copy({ relative, source, stats, nature }: Sniffed, root: Path, rendered: boolean): Entry {
    const target = joinPath(root, relative);
    const left = relative === "" ? undefined : modeLeftByDotdrop(target, stats);
    const entry = {
      ...this.plain(relative, source),
      target,
      mode: left ?? this.modeAt(relative, target, stats.mode & 0o777),
    };
    if (!rendered) return entry;
    if (nature === "fixed") return { ...entry, method: "copy" };
    return { ...entry, method: "copy", origin: this.template(source, relative, target) };
  }

  private template(source: Path, relative: string, target: Path): GeneratedOrigin {
    const { dotfile, setup } = this;
    const scope = {
      ...scopeOf(setup, dotfile),
      _dotfile_sub_abs_src: () => expand(joinPath(dotfile.source, relative)),
      _dotfile_sub_abs_dst: () => expand(target),
    };
    return templateOrigin(source, setup.jinja.options(scope, setup.main.dotpath));
  }

  /** `ignoreempty`. A template that fails stays, so that its fault is reported. */
  private async withoutEmpty(entries: Entry[]): Promise<Entry[]> {
    const { spec, config } = this.dotfile;
    if (!(spec.ignoreempty ?? config.settings.ignoreempty)) return entries;
    const kept: Entry[] = [];
    for (const entry of entries) if (!(await isEmpty(entry))) kept.push(entry);
    return kept;
  }

  private async transformed(call: string): Promise<Entry[]> {
    const { dotfile, setup, rules } = this;
    const outputs = await transformed(dotfile, call, setup);
    if (outputs.some(({ relative }) => relative !== ""))
      this.noteDirectory(dotfile.target, undefined, false);
    return outputs
      .filter(({ relative }) => !rules.skips(relative))
      .map(({ relative, origin, mode }) => {
        const entry = this.plain(relative, dotfile.source);
        const exact =
          this.modeAt(relative, entry.target, mode) ?? (isExecutable(mode) ? mode : undefined);
        return { ...entry, origin, method: "copy", mode: exact };
      });
  }

  private linkToSource(name: string): Entry[] {
    const { dotfile, setup, found } = this;
    const path = joinPath(dotfile.source, name);
    const entry = this.plain(name, path);
    try {
      const { source, stats } = follow(path, dotfile, setup);
      if (stats.isFile()) return [{ ...entry, source }];
      const files = found.filesIn(source, (inner) => joinPath(entry.target, inner));
      return [
        { ...entry, source, origin: { type: "directory" } },
        ...files.map((inner) => ({
          ...this.plain(posix.join(name, inner), joinPath(source, inner)),
          via: entry.target,
        })),
      ];
    } catch (error) {
      return [unknownEntry(entry, problemOf(error, path))];
    }
  }

  private linkToWorkdir(name: string, root: Path): Entry {
    const entry = this.plain(name, this.dotfile.source);
    const rendered = expand(joinPath(root, name));
    const to = entry.relative
      ? posix.relative(posix.dirname(expand(entry.target)), rendered)
      : rendered;
    return { ...entry, source: null, origin: { type: "link", to }, method: "copy" };
  }

  private noteDirectory(path: Path, sourceMode: number | undefined, rendered: boolean): void {
    const { link, chmod } = this.dotfile;
    this.isDirectory = link === "nolink";
    const isLinkToSource = (link === "absolute" || link === "relative") && !rendered;
    if (isLinkToSource || chmod === "preserve") return;
    const mode = sourceMode === undefined ? chmod : ownMode(this.dotfile, path, sourceMode);
    if (mode !== undefined) this.directoryModes.set(path, mode);
  }

  private modeAt(relative: string, target: Path, sourceMode: number): number | undefined {
    return relative === "" ? ownMode(this.dotfile, target, sourceMode) : innerMode(sourceMode);
  }

  private dressed(entry: Entry, relative: string): Entry {
    const { rules, actions, setup } = this;
    const parent = parentOf(entry.target);
    if (setup.main.settings.create === false && parent !== undefined && !isDirectory(parent)) {
      const hint = "make that directory, or set `create: true`";
      return unknownEntry(
        entry,
        problemOf(
          new DotError(
            "create",
            `${parent} is not there, and the config says \`create: false\``,
            hint,
          ),
        ),
      );
    }
    return {
      ...entry,
      ...actions,
      unwatched: rules.hides(relative),
      maySave: () => !rules.protects(relative),
    };
  }
}

async function isEmpty({ origin, source }: Entry): Promise<boolean> {
  try {
    const bytes = origin.type === "generated" ? await origin.render() : readBytes(source ?? "", 1);
    return bytes.length === 0 || (bytes.length === 1 && bytes[0] === 0x0a);
  } catch {
    return false;
  }
}
