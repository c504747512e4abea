import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { comparePaths, joinPath, type Path, relativePath } from "../../model/paths.js";
import { listChildren, lstat, realPath, requireInsideRepo, stat } from "../../system/read.js";
import { emptySubmodules } from "../submodules.js";
import { parseDataFile } from "./data-files.js";
import {
  type DirectoryName,
  type FileName,
  isChildName,
  parseDirectoryName,
  parseFileName,
  withMode,
} from "./names.js";
import { matchesPatterns, type Pattern, parsePatterns } from "./patterns.js";
import type { SourceDirectory } from "./source-directory.js";
import { type FoundSpecial, findSpecials, type SpecialFile } from "./special-files.js";
import type { Templates } from "./templates.js";

interface Placed {
  readonly source: Path;
  readonly target: Path;
  /** It is in an `external_` directory, where names are literal and modes are the sources' own. */
  readonly isLiteral?: boolean;
}

export interface SourceFile extends FileName, Placed {
  /** Where the source leads, if it is a symlink. */
  readonly linkedTo?: Path;
  /** Why its content cannot be read. */
  readonly problem?: Problem;
}

export interface SourceFolder extends DirectoryName, Placed {}

/** The sources that are not ignored on this host. Reading them gives `templates` its data. */
export class SourceTree {
  readonly files: SourceFile[] = [];
  readonly folders: SourceFolder[] = [];
  readonly ignore: Pattern[] = [];
  readonly remove: Pattern[] = [];
  readonly externals: SpecialFile[] = [];
  /** The data and pattern files that were read. */
  readonly configFiles: Path[] = [];
  readonly unknown: { path: Path; problem: Problem }[] = [];
  readonly warnings: string[] = [];
  readonly #emptySubmodules: ReadonlyMap<Path, Problem>;

  static async read(
    source: SourceDirectory,
    templates: Templates,
    suffix: string,
  ): Promise<SourceTree> {
    const tree = new SourceTree(source, templates, suffix);
    await tree.#visit({ source: source.root, target: source.destination });
    return tree;
  }

  private constructor(
    private readonly source: SourceDirectory,
    private readonly templates: Templates,
    private readonly encryptedSuffix: string,
  ) {
    const empty = emptySubmodules(source.repo.path);
    this.#emptySubmodules = new Map(empty.map((it) => [it.source, it.problem]));
  }

  /** Whether a pattern matches this very target. It may still be in a directory that is ignored. */
  isIgnored(target: Path): boolean {
    const { ignore, source } = this;
    return ignore.length > 0 && matchesPatterns(ignore, relativePath(target, source.destination));
  }

  /** If a directory or its special files cannot be read, all that it asks for is unknown. */
  async #visit(folder: Placed): Promise<void> {
    try {
      const empty = this.#emptySubmodules.get(folder.source);
      if (empty) throw DotError.from(empty);
      const children = listChildren(folder.source).sort((a, b) => comparePaths(a.name, b.name));
      const names = children.map(({ name }) => name);
      for (const special of folder.isLiteral ? [] : findSpecials(folder.source, names))
        await this.#readSpecial(folder, special);
      for (const child of children) {
        const source = joinPath(folder.source, child.name);
        if (folder.isLiteral ? child.name === ".git" : child.name.startsWith(".")) continue;
        if (child.isDirectory()) await this.#addFolder(folder, source, child.name, true);
        else if (child.isFile()) this.#addFile(folder, source, child.name);
        else if (child.isSymbolicLink()) await this.#addLink(folder, source, child.name);
        else this.warnings.push(`skipped ${source}: it is a socket, FIFO or device`);
      }
    } catch (error) {
      this.unknown.push({ path: folder.target, problem: toProblem(error, folder.source) });
    }
  }

  async #addFolder(parent: Placed, source: Path, name: string, isEntered: boolean): Promise<void> {
    const parsed = parent.isLiteral ? this.#literal(source, name, true) : parseDirectoryName(name);
    const target = this.#targetOf(parent, source, parsed.name);
    if (!target) return;
    const isLiteral = parent.isLiteral || parsed.attributes.has("external");
    const folder = { ...parsed, source, target, isLiteral };
    this.folders.push(folder);
    if (isEntered) await this.#visit(folder);
  }

  #addFile(parent: Placed, source: Path, name: string, more: Partial<SourceFile> = {}): void {
    const { isLiteral = false } = parent;
    const parsed: FileName = isLiteral
      ? { ...this.#literal(source, name, false), type: "file" }
      : parseFileName(name, this.encryptedSuffix);
    const target = this.#targetOf(parent, source, parsed.name);
    if (target) this.files.push({ ...parsed, source, target, isLiteral, ...more });
  }

  /** chezmoi follows a link to a file. A link to a directory gives an empty directory. */
  async #addLink(parent: Placed, source: Path, name: string): Promise<void> {
    if (parent.isLiteral) return this.#addFile(parent, source, name);
    const { repo } = this.source;
    try {
      const stats = stat(source);
      if (stats?.isDirectory()) return await this.#addFolder(parent, source, name, false);
      if (!stats) throw dangling(source);
      const linkedTo = realPath(repo.trusted ? source : requireInsideRepo(source, repo.path));
      this.#addFile(parent, source, name, { linkedTo });
    } catch (error) {
      this.#addFile(parent, source, name, { problem: toProblem(error, source) });
    }
  }

  #literal(source: Path, name: string, isDirectory: boolean): DirectoryName {
    const mode = (lstat(source)?.mode ?? 0) & 0o777;
    return {
      name,
      attributes: withMode(new Set([isDirectory ? "exact" : "empty"]), mode, isDirectory, 0o077),
    };
  }

  #targetOf(parent: Placed, source: Path, name: string): Path | undefined {
    if (isChildName(name) && (!name.includes("\uFFFD") || lstat(source))) {
      const target = joinPath(parent.target, name);
      return this.isIgnored(target) ? undefined : target;
    }
    this.#refuse(source, "its name gives no name for a target");
    return undefined;
  }

  async #readSpecial(folder: Placed, { special, source, relative }: FoundSpecial): Promise<void> {
    const { templates } = this;
    const { context, destination, repo } = this.source;
    switch (special) {
      case "data": {
        this.configFiles.push(source);
        const data = await parseDataFile(context, source, templates.read(source));
        return templates.addData({ from: relativePath(source, repo.path), data });
      }
      case "partials":
        return templates.addPartial(relative, source);
      case "ignore":
      case "remove": {
        this.configFiles.push(source);
        const text = await templates.render(templates.read(source), { name: source });
        const directory = relativePath(folder.target, destination);
        this[special].push(...parsePatterns(text.toString(), directory, source));
        return;
      }
      case "externals":
        this.externals.push({ source, directory: folder.target });
        return;
      case "scripts":
        return this.#addScript(folder, source, relative);
    }
  }

  /** The directories in `.chezmoiscripts` are no targets, but count for the order and for patterns. */
  #addScript(folder: Placed, source: Path, relative: string): void {
    const names = relative.split("/");
    const name = names.pop() ?? "";
    const below = [".chezmoiscripts", ...names.map((it) => parseDirectoryName(it).name)].join("/");
    if (name.startsWith("run_"))
      this.#addFile({ source, target: joinPath(folder.target, below) }, source, name);
    else this.#refuse(source, "only a name that starts with run_ can stand there");
  }

  /** The source has no target, so the error stands under its own path. */
  #refuse(source: Path, fault: string): void {
    const hint = "rename it, or remove it from the repo";
    this.unknown.push({
      path: source,
      problem: { code: "bad-repo", message: `${source}: ${fault}`, hint },
    });
  }
}

function dangling(source: Path): DotError {
  const hint = "bring back what it leads to, or remove it";
  return new DotError("source-missing", `its source ${source} is a link that leads nowhere`, hint);
}
