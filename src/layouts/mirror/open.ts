import type { Origin } from "../../model/entry.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { PLATFORM } from "../../system/os.js";
import { templateOrigin } from "../../templates/engine.js";
import type { LayoutContext } from "../layout.js";
import { Conditions } from "./conditions.js";
import type { Mirror } from "./entries.js";
import type { ManifestFile } from "./manifest.js";
import { PathMapping } from "./path-mapping.js";
import { profileChain } from "./profiles.js";
import { type Condition, Rules } from "./rules.js";
import { templateOptions } from "./variables.js";

/** Loads only as much of the template machinery as the manifest, or an edit to it, can need. */
export async function openMirror(
  repo: Repo,
  context: LayoutContext,
  { manifest, name }: ManifestFile,
  sharedPatterns: readonly string[],
  forEditing = false,
): Promise<Mirror> {
  const names = new PathMapping(repo.target);
  const chain = profileChain(context.profile.name, manifest, name);
  const listed = Object.values(manifest.files ?? {});
  const hasWhen = listed.some(({ when }) => when !== undefined);
  const hasTemplates = forEditing || listed.some(({ template }) => template);

  let template: (source: Path) => Origin = unprepared;
  let holds: (condition: Condition) => boolean = unprepared;
  if (hasWhen || hasTemplates) {
    const options = await templateOptions(repo, context, manifest, chain);
    const { jinja } = await import("../../templates/jinja/index.js");
    template = (source) => templateOrigin(jinja, source, options);
    if (hasWhen) {
      const engine = await (await import("../../templates/jinja/load.js")).loadRenderer();
      holds = ({ key, text }) =>
        engine.holds(text, { ...options, name: `the \`when\` of ${key} in ${name}` });
    }
  }
  return {
    repo,
    manifest,
    names,
    chain,
    template,
    rules: new Rules(manifest, sharedPatterns, names, PLATFORM),
    conditions: new Conditions(context.shell, holds),
  };
}

function unprepared(): never {
  throw new Error("the manifest asked for no template and no `when`");
}
