import { isWithin, type Path, relativePath } from "../../model/paths.js";
import { noteVariable } from "../../secrets/known-values.js";
import { expandLinkText } from "../../system/home.js";
import { readBytes, requireInsideRepo } from "../../system/read.js";
import type { TemplateEngine } from "../../templates/engine.js";
import { goTemplates } from "../../templates/go/index.js";
import type { GoTemplateOptions } from "../../templates/go/options.js";
import type { GoFunction, GoFunctions, GoMap } from "../../templates/go/values.js";
import { mergeData } from "./data-files.js";
import { emptyIfAborted } from "./functions/abort-empty.js";
import { hostFunctions } from "./functions/index.js";
import type { SourceDirectory } from "./source-directory.js";

/** One use of a template. */
export interface TemplateUse {
  /** The template's source. */
  readonly name: Path;
  readonly target?: Path | undefined;
  /** What `.chezmoi.stdin` holds. */
  readonly stdin?: string | undefined;
  /** Functions that only this use has. */
  readonly functions?: GoFunctions | undefined;
  readonly options?: Pick<GoTemplateOptions, "leftDelimiter" | "rightDelimiter" | "ownFunctions">;
}

export interface DataLayer {
  /** Where it is set, in words. */
  readonly from: string;
  readonly data: GoMap;
}

const READS_DISK = /^(?:l?stat|glob|include|lookPath|(?:find|findOne|is)Executable)$/;
const MISSING_KEY = /^missingkey=(error|zero|invalid|default)$/;

/** Renders with the data and the partials that have been found in the repo so far. */
export class Templates implements TemplateEngine<TemplateUse> {
  readonly #repoData: DataLayer[] = [];
  readonly #overrides: DataLayer[] = [];
  readonly #partials = new Map<string, () => Buffer>();
  #data: GoMap | undefined;
  #functions: GoFunctions | undefined;

  /** Whether a template has looked at the disk, where dot may then have written. */
  hasReadDisk = false;

  constructor(private readonly source: SourceDirectory) {}

  addData(layer: DataLayer): void {
    this.#repoData.push(layer);
    this.#data = undefined;
  }

  override(layer: DataLayer): void {
    this.#overrides.push(layer);
    this.#data = undefined;
  }

  addPartial(name: string, path: Path): void {
    this.#partials.set(name, () => this.read(path));
  }

  /** A later layer wins. */
  layers(): DataLayer[] {
    const { settings, builtIns } = this.source;
    return [
      { from: "built in", data: new Map([["chezmoi", builtIns()]]) },
      ...this.#repoData,
      { from: settings.file, data: settings.map("data") },
      ...this.#overrides,
    ];
  }

  data(): GoMap {
    if (!this.#data) {
      this.#data = mergeData(...this.layers().map(({ data }) => data));
      for (const [name, value] of this.#data) if (name !== "chezmoi") noteVariable(name, value);
    }
    return this.#data;
  }

  /** A file of the repo. Only a trusted repo's link may lead out of it. */
  read(path: Path): Buffer {
    const { repo, context } = this.source;
    context.requireContent(path);
    return readBytes(repo.trusted ? path : requireInsideRepo(path, repo.path));
  }

  async render(template: Buffer, use: TemplateUse): Promise<Buffer> {
    const opening = use.options?.leftDelimiter || "{{";
    if (!template.includes(opening) && !template.includes("chezmoi:template:")) return template;
    return goTemplates.render(template, this.#optionsFor(use)).catch(emptyIfAborted);
  }

  applyEdit(template: Buffer, edited: Buffer, use: TemplateUse): Promise<Buffer> {
    return goTemplates.applyEdit(template, edited, this.#optionsFor(use));
  }

  #optionsFor(use: TemplateUse): GoTemplateOptions {
    this.#functions ??= this.#notingDiskReads(hostFunctions(this.source));
    const options = this.source.settings.texts("template.options");
    const missingKey = options.flatMap((it) => MISSING_KEY.exec(it)?.[1] ?? []).at(-1);
    return {
      ...use.options,
      name: use.name,
      sourceName: this.#nameOf(use),
      data: this.#dataFor(use),
      functions: use.functions ? { ...this.#functions, ...use.functions } : this.#functions,
      partials: this.#partials,
      missingKey: missingKey as GoTemplateOptions["missingKey"],
    };
  }

  #notingDiskReads(functions: GoFunctions): GoFunctions {
    const watched = Object.entries(functions).map(([name, it]): [string, GoFunction] => {
      const call: GoFunction["call"] = (args, scope) => {
        this.hasReadDisk = true;
        return it.call(args, scope);
      };
      return [name, READS_DISK.test(name) ? { ...it, call } : it];
    });
    return Object.fromEntries(watched);
  }

  #nameOf({ name }: TemplateUse): string {
    return isWithin(name, this.source.root) ? relativePath(name, this.source.root) : name;
  }

  #dataFor(use: TemplateUse): GoMap {
    const { target, stdin } = use;
    const data = this.data();
    const builtIns = data.get("chezmoi");
    if (!(builtIns instanceof Map)) return data;
    const own = new Map(builtIns)
      .set("sourceFile", this.#nameOf(use))
      .set("targetFile", target ? expandLinkText(target) : "");
    return new Map(data).set("chezmoi", stdin === undefined ? own : own.set("stdin", stdin));
  }
}
