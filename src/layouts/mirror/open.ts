import type { Repo } from "../../model/repo.js";
import { PLATFORM } from "../../system/os.js";
import { templateOrigin } from "../../templates/engine.js";
import type { LayoutContext } from "../layout.js";
import { Conditions } from "./conditions.js";
import type { Mirror } from "./entries.js";
import type { ManifestFile } from "./manifest.js";
import type { Manifest } from "./manifest-schema.js";
import { profileChain } from "./profiles.js";
import { type Condition, Rules } from "./rules.js";
import { urlOf } from "./setup-keys.js";
import { listVariables, templateOptions, withoutSecrets } from "./variables.js";

/** Loads only as much of the template machinery as the manifest, or an edit to it, can need. */
export async function openMirror(
  repo: Repo,
  context: LayoutContext,
  { manifest, name, names }: ManifestFile,
  sharedPatterns: readonly string[],
  forEditing = false,
): Promise<Mirror> {
  const chain = profileChain(context.profile.name, manifest, name);
  const evaluates = hasExpressions(manifest);
  const hasTemplates = forEditing || Object.values(manifest.files ?? {}).some((it) => it.template);

  let template: Mirror["template"] = unprepared;
  let holds: (condition: Condition) => boolean = unprepared;
  let render: Mirror["render"] = (text) => text;
  if (evaluates || hasTemplates) {
    const listed = listVariables(repo, context, manifest, chain);
    const options = await templateOptions(repo, context, manifest, chain, listed);
    const { jinja } = await import("../../templates/jinja/index.js");
    template = (source, text) => templateOrigin(jinja, source, options, text);
    if (evaluates) {
      const engine = await (await import("../../templates/jinja/load.js")).loadRenderer();
      const open = withoutSecrets(options, listed);
      holds = ({ key, text }) =>
        engine.holds(text, { ...open, name: `the \`when\` of ${key} in ${name}` });
      render = (text, what) =>
        text.includes("@@")
          ? engine.renderString(text, { ...open, name: `${what} in ${name}`, unnumbered: true })
          : text;
    }
  }
  return {
    repo,
    manifest,
    names,
    chain,
    template,
    render,
    secretCache: context.secretCache,
    rules: new Rules(manifest, sharedPatterns, names, PLATFORM),
    conditions: new Conditions(context.shell, holds),
  };
}

/** Whether the manifest itself has a `when` or a tag. */
function hasExpressions({ files = {}, setup = {} }: Manifest): boolean {
  const hasTags = (...texts: (string | undefined)[]): boolean =>
    texts.some((text) => text?.includes("@@"));
  return (
    Object.values(setup).some(({ when, run }) => when !== undefined || hasTags(run)) ||
    Object.values(files).some(
      (own) => own.when !== undefined || hasTags(urlOf(own), own.ref, own.member, own.sha256),
    )
  );
}

function unprepared(): never {
  throw new Error("the manifest asked for no template and no `when`");
}
