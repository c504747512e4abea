import { DotError } from "../../model/errors.js";
import { asPath, joinPath, type Path, relativePath } from "../../model/paths.js";
import { isDirectory } from "../../system/read.js";
import { writeJson } from "../../templates/go/formats/json-write.js";
import { writeYaml } from "../../templates/go/formats/yaml-write.js";
import { fromBytes, toBytes } from "../../templates/go/strings.js";
import { type GoFunctions, type GoValue, toGoMap } from "../../templates/go/values.js";
import type { Shell } from "../layout.js";
import type { DataFormat, Executed, ExecuteOptions, TemplateText, ToolView } from "../tool-view.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import type { Configured } from "./config.js";
import { parseDataFile, UNCACHED } from "./data-files.js";
import { encryptionOf } from "./encryption.js";
import { hostFunctions } from "./functions/index.js";
import { listTargets } from "./listing.js";
import { parseDirectoryName, parseFileName } from "./names.js";
import { openSource } from "./open.js";
import { Settings } from "./settings.js";
import { type Effects, simulatedPrompts } from "./simulated-prompts.js";
import type { SourceDirectory } from "./source-directory.js";
import { Templates, type TemplateUse } from "./templates.js";
import { SourceTree } from "./tree.js";

/** The repo as chezmoi's own commands show it. Its sources have not been read if the config has a problem. */
export function openView(configured: Configured, chezmoi: ChezmoiRepo | undefined): ToolView {
  const { source, problem } = configured;
  const { root, destination, settings } = source;
  const write = (data: GoValue, format: DataFormat | undefined): Buffer =>
    toBytes(
      (format ?? settings.text("format")) === "yaml"
        ? writeYaml(data)
        : `${writeJson(data, { indent: "  " })}\n`,
    );
  return {
    root,
    destination,
    targetOf: (path) => targetOf(source, path),
    unverified: () => settings.texts("verify.exclude"),
    list: () =>
      chezmoi ? listTargets(chezmoi) : Promise.reject(problem && DotError.from(problem)),
    printData: async (format) => write((await readDataOnly(source)).data(), format),
    print: (data, format) => write(toGoMap(data), format),
    execute: (texts, options) => execute(configured, texts, options),
  };
}

function targetOf(source: SourceDirectory, path: Path): Path {
  const names = relativePath(path, source.root).split("/");
  const file = isDirectory(path) ? undefined : names.pop();
  const last = file === undefined ? [] : [parseFileName(file, encryptionOf(source).suffix)];
  const parsed = [...names.map(parseDirectoryName), ...last];
  return joinPath(source.destination, parsed.map(({ name }) => name).join("/"));
}

/** chezmoi reads no patterns for `data` and `execute-template`, so a broken one can be tried out. */
class WithoutPatterns extends Templates {
  /** While the tree is read, the only templates are pattern files, and each renders as empty. */
  isReading = true;

  override async render(template: Buffer, use: TemplateUse): Promise<Buffer> {
    return this.isReading ? Buffer.alloc(0) : super.render(template, use);
  }
}

async function readDataOnly(source: SourceDirectory): Promise<Templates> {
  const templates = new WithoutPatterns(source);
  const tree = isDirectory(source.root) ? await SourceTree.read(source, templates, "") : undefined;
  if (tree?.unknown[0]) throw DotError.from(tree.unknown[0].problem);
  templates.isReading = false;
  return templates;
}

async function execute(
  configured: Configured,
  texts: readonly TemplateText[],
  { usersShell, stdin, overrides, init, leftDelimiter, rightDelimiter }: ExecuteOptions,
): Promise<Executed> {
  const { source } = configured;
  const templates = init ? new Templates(source) : await readDataOnly(source);
  for (const { name, bytes } of overrides)
    templates.override({ from: name, data: await parseDataFile(UNCACHED, asPath(name), bytes) });
  const effects: Effects = { printed: [] };
  const use = {
    stdin: stdin && fromBytes(stdin),
    functions: init && simulatedPrompts(init, effects),
  };
  const own = source.repo.trusted ? undefined : usersFunctions(configured, usersShell);
  const rendered: Buffer[] = [];
  try {
    for (const { name, bytes, isUsers } of texts) {
      const ownFunctions = isUsers ? own && { ...own, ...use.functions } : undefined;
      const options = { leftDelimiter, rightDelimiter, ownFunctions };
      rendered.push(await templates.render(bytes, { ...use, name: asPath(name), options }));
    }
  } catch (error) {
    if (effects.status === undefined) throw error;
    return { output: Buffer.concat(effects.printed), status: effects.status };
  }
  return { output: Buffer.concat([...effects.printed, ...rendered]), status: 0 };
}

/** A config that the repo's template has only proposed must not choose programs or their environment. */
function usersFunctions({ source, generated }: Configured, shell: Shell): GoFunctions {
  const { repo, context, root, configFile } = source;
  const opening = {
    repo: { ...repo, trusted: true },
    context: { ...context, shell },
    root,
    configFile,
  };
  const settings = generated ? new Settings(new Map(), configFile) : source.settings;
  return hostFunctions(openSource(opening, settings, "apply"));
}
