import type { GeneratedOrigin } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { nameOf, type Path, parentOf } from "../../model/paths.js";
import { shellWord } from "../../model/shell-word.js";
import { expand, toPath } from "../../system/home.js";
import { env } from "../../system/process-context.js";
import { realPath } from "../../system/read.js";
import type { Callable } from "../../templates/options.js";
import { lastLine } from "../../text/lines.js";
import { environmentGuard } from "../environment-guard.js";
import { untrusted } from "../trust.js";
import type { Processor } from "./alternates.js";
import { renderDefault, type TemplateScope } from "./default-template.js";
import type { Facts } from "./facts.js";
import { renderOldDefault } from "./old-template.js";
import type { YadmRepo } from "./yadm-repo.js";

export interface Template extends YadmRepo {
  readonly source: Path;
  readonly facts: Facts;
  readonly version: number;
}

const RENDERERS: Readonly<
  Record<Processor, (bytes: Buffer, template: Template) => Promise<Buffer>>
> = {
  default: withDefault,
  jinja: withJinja,
  esh: withEsh,
};

export function templateOrigin(processor: Processor, template: Template): GeneratedOrigin {
  const { source, files, version } = template;
  const render = async (bytes: Buffer): Promise<Buffer> => {
    const output = await RENDERERS[processor](bytes, template);
    // Since 3.4, yadm ends the output with exactly one line end.
    if (version < 304) return output;
    const end = output.findLastIndex((byte) => byte !== 0x0a) + 1;
    return Buffer.concat([output.subarray(0, end), Buffer.from("\n")]);
  };
  return {
    type: "generated",
    by: "template",
    render: async () => render(await files.read(source)),
    // The edit and the template are both changes of the output, so they can be merged.
    async toSourceEdits(edited) {
      const { mergeText } = await import("../../text/merge.js");
      const bytes = await files.read(source);
      const merged = mergeText(await render(bytes), edited, bytes);
      // Rendering an edit with esh would run it.
      const isSafe = merged.type === "clean" && processor !== "esh";
      if (isSafe && (await render(merged.bytes)).equals(edited))
        return [{ path: source, bytes: merged.bytes }];
      throw new DotError(
        "generated",
        `the edit cannot be traced back to the template ${source}`,
        "make that change in the template with `dot edit`, or drop it with `dot apply --force`",
      );
    },
  };
}

/** The variables by their names after `yadm.`. */
function variablesOf({ facts, source }: Template): Record<string, string> {
  return { ...facts, classes: facts.classes.join("\n"), source: expand(source) };
}

function environmentOf(template: Template): Record<string, string> {
  const all = Object.entries(variablesOf(template));
  return Object.fromEntries(all.map(([name, value]) => [`YADM_${name.toUpperCase()}`, value]));
}

async function withDefault(bytes: Buffer, template: Template): Promise<Buffer> {
  const { repo, files, facts, source, version } = template;
  const variables = new Map(Object.entries(variablesOf(template)));
  const asBytes = (text: string): string => Buffer.from(text).toString("latin1");
  const textOf = (variable: string, file: Path): string | undefined => {
    const [group = "", name = ""] = variable.split(".");
    environmentGuard(repo)?.(group, name);
    const own = name === "filename" ? expand(file) : variables.get(name);
    const value = (group === "env" ? env()[name] : own) ?? (version < 303 ? undefined : "");
    return value && asBytes(value);
  };
  const scope: TemplateScope = {
    textOf,
    ignoresCase: version >= 304,
    valuesOf: (variable, file) =>
      variable === "yadm.class" && facts.classes.length > 0
        ? facts.classes.map(asBytes)
        : [textOf(variable, file) ?? ""],
    async include(written) {
      const file = toPath(Buffer.from(written, "latin1").toString(), parentOf(source));
      const isOwn = files.isTracked(file) && (files.isDue(file) || files.isTracked(realPath(file)));
      if (!repo.trusted && !isOwn)
        throw untrusted(repo, `including ${file}, which git does not track`);
      return { file, text: (await files.read(file)).toString("latin1") };
    },
  };
  const render = version < 303 ? renderOldDefault : renderDefault;
  return Buffer.from(await render(bytes.toString("latin1"), source, scope), "latin1");
}

/** A raw block, or else a tag. */
const JINJA_TAG =
  /(\{%[-+]?\s*raw\s*-?%\})(.*?)(\{%[-+]?\s*endraw\s*-?%\})|\{\{.*?\}\}|\{%.*?%\}|\{#.*?#\}/gs;

/** As j2cli and envtpl render, with each variable of the environment under its own name. */
async function withJinja(bytes: Buffer, template: Template): Promise<Buffer> {
  const { repo, source } = template;
  const { jinja } = await import("../../templates/jinja/index.js");
  const asOwn = (tag: string): string =>
    `${tag.slice(0, 2)}@@${tag.slice(2, -2)}@@${tag.slice(-2)}`;
  const text = bytes
    .toString()
    .replace(JINJA_TAG, (tag, start, raw, end) =>
      start ? asOwn(start) + raw + asOwn(end) : asOwn(tag),
    );
  const inherited = Object.entries(env()).map(([name, value = ""]) => [name, value]);
  const variables: Record<string, string> = {
    ...Object.fromEntries(inherited),
    ...environmentOf(template),
  };
  const checkUse = (name: string): void => environmentGuard(repo)?.("env", name);
  const fromEnvironment: Callable = ([name, fallback]) => {
    checkUse(String(name));
    const value = variables[String(name)] ?? fallback;
    if (value === undefined) throw new Error(`the environment has no ${name}`);
    return value;
  };
  return jinja.render(Buffer.from(text), {
    name: source,
    // An included file would have the other delimiters, so none is found.
    repo: repo.path,
    searchPath: [],
    variables,
    checkUse,
    functions: { env: fromEnvironment },
    filters: { env: fromEnvironment },
    trimBlocks: false,
    lstripBlocks: false,
    unixLineEnds: true,
  });
}

async function withEsh(bytes: Buffer, template: Template): Promise<Buffer> {
  const { repo, context, files, source } = template;
  const options = { cwd: repo.target, env: environmentOf(template) };
  const { status, stdout, stderr } = files.isDue(source)
    ? context.shell.run("esh", { ...options, script: { name: nameOf(source), bytes } })
    : context.shell.run(`esh ${shellWord(expand(source))}`, options);
  if (status === 0) return stdout;
  const message = `esh could not render ${source}: ${lastLine(stderr)}`;
  throw new DotError("command-failed", message, "install esh, or correct the template");
}
