import { DotError } from "../../model/errors.js";
import { ancestorsOf, comparePaths, relativePath } from "../../model/paths.js";
import type { Job, SetupStep } from "../../model/setup.js";
import { shellWord } from "../../model/shell-word.js";
import { expand } from "../../system/home.js";
import { isDirectory } from "../../system/read.js";
import { sha256Of } from "../../system/sha256.js";
import { isBlank } from "../../text/blank.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { twoSources } from "./entries.js";
import { commandFor, scriptJob } from "./interpreters.js";
import { contentOrigin } from "./origins.js";
import type { ChezmoiState } from "./state-file.js";
import type { SourceFile } from "./tree.js";

const HOOKS_BEFORE = ["apply.pre", "read-source-state.pre", "read-source-state.post"];
const HOOKS_AFTER = ["apply.post"];

/**
 * The config's hooks and the `run_` scripts, in chezmoi's order. dot writes all files in one
 * operation, so a script that chezmoi would run between two files runs after them.
 */
export function listSteps(chezmoi: ChezmoiRepo): SetupStep[] {
  const isLast = (file: SourceFile): number => Number(file.attributes.has("after"));
  const scripts = chezmoi.tree.files
    .filter(({ type }) => type === "run")
    .sort((a, b) => isLast(a) - isLast(b) || comparePaths(a.target, b.target));
  return [
    ...HOOKS_BEFORE.flatMap((name) => hookStep(chezmoi, name, true)),
    ...scripts.map((file) => scriptStep(chezmoi, file)),
    ...HOOKS_AFTER.flatMap((name) => hookStep(chezmoi, name, false)),
  ];
}

export function stepName({ destination }: ChezmoiRepo, { target }: SourceFile): string {
  return relativePath(target, destination).replace(/^\.chezmoiscripts\//, "");
}

function scriptStep(chezmoi: ChezmoiRepo, file: SourceFile): SetupStep {
  const { target, attributes } = file;
  const repeats = attributes.has("once")
    ? "never"
    : attributes.has("onchange")
      ? undefined
      : "always";
  return {
    name: stepName(chezmoi, file),
    repo: chezmoi.repo.name,
    before: attributes.has("before"),
    repeats,
    async job() {
      const twin = chezmoi.tree.files.find((it) => it.target === target && it !== file);
      if (twin) throw DotError.from(twoSources(target, file.source, twin.source));
      const bytes = await contentOrigin(chezmoi, file).render();
      if (isBlank(bytes)) return undefined;
      return {
        ...scriptJob(chezmoi, file, bytes),
        cwd: ancestorsOf(target).find(isDirectory),
        ranElsewhereAt: whenChezmoiRan(await chezmoi.state(), file, bytes),
      };
    },
  };
}

/** A `run_once_` script that chezmoi has run is done, whatever dot has run under its name since. */
function whenChezmoiRan(state: ChezmoiState, file: SourceFile, bytes: Buffer): number | undefined {
  const hash = sha256Of([bytes]);
  if (file.attributes.has("once")) return state.hasRun(hash) ? Number.POSITIVE_INFINITY : undefined;
  return state.lastRunOf(expand(file.target)) === hash ? state.timeOfRun(hash) : undefined;
}

/** A hook runs with every apply. That it has not run yet is no drift, so it counts as run long ago. */
function hookStep(chezmoi: ChezmoiRepo, name: string, before: boolean): SetupStep[] {
  const { settings, repo } = chezmoi;
  const key = `hooks.${name}`;
  const [program, script] = [settings.text(`${key}.command`), settings.text(`${key}.script`)];
  const start = script
    ? `${commandFor(chezmoi, script)} ${shellWord(script)}`
    : program && shellWord(program);
  if (!start) return [];
  const command = [start, ...settings.texts(`${key}.args`).map(shellWord)].join(" ");
  const job = async (): Promise<Job> => ({
    command,
    cwd: "~",
    env: chezmoi.environment(),
    ranElsewhereAt: 0,
  });
  return [{ name: key, repo: repo.name, before, repeats: "always", job }];
}
