import type { GeneratedOrigin, Origin, SourceText } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import { readBytes, stat } from "../../system/read.js";
import { templateOrigin } from "../../templates/engine.js";
import { fromBytes, toBytes } from "../../templates/go/strings.js";
import { trimSpace } from "../../text/blank.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import type { SourceFile } from "./tree.js";

/** Where the content of a file or a link comes from. */
export function originOf(chezmoi: ChezmoiRepo, file: SourceFile): Origin {
  const { type, attributes, problem } = file;
  if (problem) return { type: "unknown", problem };
  if (type === "symlink") return linkOrigin(chezmoi, file);
  if (type === "modify") return modifyOrigin(chezmoi, file);
  if (!attributes.has("template") && !attributes.has("encrypted")) return { type: "file" };
  const origin = { ...contentOrigin(chezmoi, file), ...quotingIfBroken(chezmoi, file) };
  if (type !== "create") return origin;
  // A file that is there needs no key, password or program to stay as it is.
  const render = async (): Promise<Buffer> =>
    stat(file.target)?.isFile() ? readBytes(file.target) : origin.render();
  return { ...origin, render };
}

/** The source's text, decrypted and rendered as its name says. */
export function contentOrigin(chezmoi: ChezmoiRepo, file: SourceFile): GeneratedOrigin {
  const { source, target, attributes, linkedTo } = file;
  const asTemplate = attributes.has("template")
    ? (text: SourceText) =>
        templateOrigin(chezmoi.templates, source, { name: source, target }, text)
    : undefined;
  if (attributes.has("encrypted"))
    return chezmoi.encryption.originFor(linkedTo ?? source, asTemplate);
  const plain = plainOrigin(chezmoi, file);
  return asTemplate?.({ read: plain.render, write: plain.toSourceEdits }) ?? plain;
}

/** Braces that give no working template, such as fold markers or docker's formats, are the file's own text. */
function quotingIfBroken(
  { templates }: ChezmoiRepo,
  { source, target }: SourceFile,
): Pick<GeneratedOrigin, "asNewTemplate" | "warnings"> {
  const warnings: string[] = [];
  return {
    warnings: () => warnings,
    async asNewTemplate(bytes) {
      const failure = await templates
        .render(bytes, { name: source, target })
        .then(() => undefined, toProblem);
      if (failure?.code !== "template") return bytes;
      warnings.push(
        `${target} does not work as a template, so each {{ in it is stored as plain text`,
      );
      return toBytes(fromBytes(bytes).replaceAll("{{", '{{ "{{" }}'));
    },
  };
}

function plainOrigin(
  { templates }: ChezmoiRepo,
  { source, linkedTo }: SourceFile,
): GeneratedOrigin {
  return {
    type: "generated",
    by: "template",
    render: async () => templates.read(source),
    toSourceEdits: async (bytes) => [{ path: linkedTo ?? source, bytes }],
  };
}

/** The white space around a link's text does not count, and stays as it is when the text changes. */
function linkOrigin(chezmoi: ChezmoiRepo, file: SourceFile): GeneratedOrigin {
  const text = contentOrigin(chezmoi, file);
  return {
    ...text,
    isLink: true,
    render: async () => Buffer.from(trimSpace(fromBytes(await text.render()))),
    async toSourceEdits(to) {
      const old = (await text.render()).toString();
      return text.toSourceEdits(Buffer.from(old.replace(trimSpace(old), () => to.toString())));
    },
  };
}

function modifyOrigin(chezmoi: ChezmoiRepo, file: SourceFile): GeneratedOrigin {
  const script = contentOrigin(chezmoi, file);
  const load = (): Promise<typeof import("./modify.js")> => import("./modify.js");
  return {
    ...script,
    // `dot edit` opens the script, and not its output.
    template: file.attributes.has("encrypted")
      ? (script.template ?? { read: script.render, write: script.toSourceEdits })
      : undefined,
    render: async () => (await load()).modifyTarget(chezmoi, file, await script.render()),
    toSourceEdits: async () => (await load()).refuseEdit(file),
  };
}
