import type { Context } from "../../engine/context.js";
import { resolveTarget } from "../../engine/resolve-path.js";
import { findRepo } from "../../engine/wanted/open-repos.js";
import { Wanted } from "../../engine/wanted/wanted.js";
import { DotError } from "../../model/errors.js";
import { isWithin } from "../../model/paths.js";
import type { LayoutName, Repo } from "../../model/repo.js";
import { shellWord } from "../../model/shell-word.js";
import { env } from "../../system/process-context.js";
import { lstat } from "../../system/read.js";
import { chooseRepo, findSourceDirectory, isChezmoi } from "../../workflows/chezmoi/repo.js";
import { RepoPicker } from "../../workflows/track/repo-picker.js";
import type { ExitCode } from "../base-command.js";
import { openForTranslating } from "../compat/open-context.js";
import { findsOwnRepo } from "../compat/resolve-repo.js";
import type { ShowHelp } from "../compat/unknown-command.js";
import { asksForHelp } from "../parse-arguments.js";
import { runCommand } from "../run-command.js";
import { type ChezmoiLine, flagValue } from "./words.js";

/** The other tools that have the same verb, and the flags with which they name their repo. */
const OTHER_TOOLS: Readonly<Record<string, { layout: LayoutName; flags: string[] } | undefined>> = {
  update: { layout: "dotdrop", flags: ["-c", "--cfg"] },
  add: { layout: "dotfilesrc", flags: ["-R", "--repos", "-C"] },
  status: { layout: "dotfilesrc", flags: ["-R", "--repos", "-C"] },
};

/** Runs a line as chezmoi would. Undefined if it is about no chezmoi repo, and so keeps its other meaning. */
export async function runChezmoiLine(
  line: ChezmoiLine,
  showHelp: ShowHelp,
): Promise<ExitCode | undefined> {
  const { verb, rest } = line;
  const context = await openForTranslating(verb, verb);
  try {
    if (!(await meansChezmoi(context, line))) return undefined;
  } finally {
    context.close();
  }
  const name = verb === "status" ? "drift" : `chezmoi ${verb}`;
  if (asksForHelp(rest)) return showHelp(name).then(() => 0);
  if (verb !== "status") return runCommand(name, rest);
  return runCommand(name, rest, async (opened) => void (await chooseRepo(opened, {}, false)));
}

async function meansChezmoi(context: Context, line: ChezmoiLine): Promise<boolean> {
  const { repos } = context;
  const otherTool = OTHER_TOOLS[line.verb];
  // dot has no `status` of chezmoi's. That word only has to find a repo that is not added yet.
  if (line.verb === "status" && repos.length > 0) return false;
  if (flagValue(line, "-S", "--source") !== undefined) return true;
  if (otherTool && flagValue(line, ...otherTool.flags) !== undefined) return false;
  if (repos.length === 0) {
    if (!line.isShared) return line.verb === "execute-template" || !!findSourceDirectory();
    return !!findSourceDirectory() && !(otherTool && findsOwnRepo(otherTool.layout));
  }
  if (!repos.some(isChezmoi)) return false;
  const named = flagValue(line, "--repo") ?? (env().DOT_REPO || undefined);
  if (named !== undefined) return isChezmoi(findRepo(context, named));
  if (repos.every(isChezmoi) || !line.isShared || asksForHelp(line.rest)) return true;
  return meansChezmoiAmongOthers(context, line);
}

/** With repos of several layouts the paths decide. Without any, a word is about all repos, as dot's own are. */
async function meansChezmoiAmongOthers(context: Context, line: ChezmoiLine): Promise<boolean> {
  const owners = await findOwners(context, line);
  if (line.verb !== "update") return owners.length > 0 && owners.every(isChezmoi);
  if (owners.length > 0 && !owners.some(isChezmoi)) return false;
  const example = (repo: Repo | undefined): string =>
    `\`dot update --repo ${shellWord(repo?.name ?? "")}\``;
  const [own, other] = [context.repos.find(isChezmoi), context.repos.find((it) => !isChezmoi(it))];
  throw new DotError(
    "usage",
    "`update` pulls in a chezmoi repo and saves in any other, and this host has both",
    `run \`dot pull\` or \`dot save\`, or name the repo: ${example(own)} pulls, ${example(other)} saves`,
  );
}

/** The repos that have files at or below the line's paths, or that would get them from `add`. */
async function findOwners(context: Context, { verb, rest }: ChezmoiLine): Promise<Repo[]> {
  const words = rest.filter((word) => word !== "" && !word.startsWith("-"));
  if (words.length === 0) return [];
  const wanted = await Wanted.read(context);
  const picker = new RepoPicker(wanted, wanted.open);
  const names = words.flatMap((word) => {
    const keyed = wanted.open.flatMap(({ contents }) => contents.targetOfKey?.(word) ?? []);
    const path = keyed.at(-1) ?? resolveTarget(context, wanted, word);
    const below = [...wanted.entries.values()].filter(({ target }) => isWithin(target, path));
    if (below.length > 0) return below.map(({ repo }) => repo);
    return (verb === "add" && lstat(path) && picker.repoFor(path)) || [];
  });
  return context.repos.filter(({ name }) => names.includes(name));
}
