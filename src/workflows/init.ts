import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { detectClonedLedger } from "../engine/hosts/identity.js";
import { Wanted } from "../engine/wanted/wanted.js";
import { DotError } from "../model/errors.js";
import { joinResults, NO_CHANGES, type Result } from "../model/plan.js";
import type { Host, Repo } from "../model/repo.js";
import { toPath } from "../system/home.js";
import { exists } from "../system/read.js";
import {
  type AskQuestion,
  answerQuestions,
  checkTypedAnswers,
  type TypedAnswers,
} from "./answers.js";
import { type Applied, type ApplyOptions, apply } from "./apply/apply.js";
import type { PackageConsent } from "./packages/install-missing.js";
import { profileChanges } from "./profile.js";
import type { RepoOptions } from "./repo/add.js";
import { type Cloned, cloneRepo } from "./repo/clone.js";
import { draftDefaultRepo, makeDefaultRepo } from "./repo/default-repo.js";

export interface InitOptions extends Pick<RepoOptions, "layout" | "method" | "profile" | "trust"> {
  /** Applies the repo afterwards, with these options. */
  readonly apply?: ApplyOptions | undefined;
  readonly variables?: TypedAnswers | undefined;
  readonly ask?: AskQuestion | undefined;
  /** Asks for consent to install the missing packages. Without it, none are looked for. */
  readonly packages?: PackageConsent | undefined;
}

export interface Initialised {
  readonly made: Result;
  /** The part of `made` that has written a config anew. */
  readonly renewed: Result;
  readonly applied: Applied | undefined;
  readonly host: Host;
  /** The repo that was cloned. */
  readonly repo: Repo | undefined;
}

/** Sets this machine up, from a remote or else with an empty repo. Running it twice does no harm. */
export async function init(
  context: Context,
  url: string | undefined,
  options: InitOptions,
): Promise<Initialised> {
  const { variables, ask, packages } = options;
  checkTypedAnswers(variables);
  if (url === undefined && options.layout !== undefined) {
    throw new DotError("usage", "--layout is for a repo that is cloned", "name its URL too");
  }
  const created = await createRepo(context, url && expandGitHubName(url), options);
  const renewed = url === undefined ? await renewConfigs(context, options) : NO_CHANGES;
  const prepare = async (): Promise<Result> =>
    packages
      ? (await import("./packages/install-missing.js")).installMissing(context, packages)
      : NO_CHANGES;
  const applied =
    options.apply &&
    (await apply(context, {
      ...options.apply,
      variables: renewed === NO_CHANGES ? variables : undefined,
      prepare,
    }));
  const isAnswered = applied !== undefined || renewed !== NO_CHANGES;
  const answered = isAnswered
    ? NO_CHANGES
    : await answerQuestions(context, { typed: variables, ask });
  const made = joinResults([created, renewed, answered]);
  const repo = context.repos.find(({ name }) => name === created.repo?.name);
  return { made, renewed, applied, host: context.host, repo };
}

/** Makes each config anew that a repo has a template for, as `chezmoi init` does. */
export async function renewConfigs(
  context: Context,
  { variables, ask }: InitOptions,
): Promise<Result> {
  const reading = { renewal: { typed: [...(variables?.keys() ?? [])] } };
  const wanted = await Wanted.read(context, reading).catch(() => undefined);
  const paths = wanted?.open.flatMap(({ contents }) => contents.generatedConfig ?? []) ?? [];
  if (paths.length === 0) return NO_CHANGES;
  const answered = await answerQuestions(context, { wanted, reading, typed: variables, ask });
  const { open } = await Wanted.read(context, { ...reading, answers: answered.answers });
  const lacking = open.find(
    ({ contents }) => contents.generatedConfig && contents.entries.length === 0,
  );
  if (lacking?.contents.unknown[0]) throw DotError.from(lacking.contents.unknown[0].problem);
  return joinResults([
    answered,
    await apply(context, { ...reading, paths, variables, force: true, actions: false }),
  ]);
}

/** `user` stands for that user's `dotfiles` on GitHub, and `user/name` for another repo there. A local path wins. */
function expandGitHubName(written: string): string {
  const [, user, name = "dotfiles"] =
    /^(\w[\w-]*)(?:\/(\w[\w.-]*?|\.\w[\w.-]*?)(?:\.git)?)?$/.exec(written) ?? [];
  return !user || exists(toPath(user)) ? written : `https://github.com/${user}/${name}.git`;
}

async function createRepo(
  context: Context,
  url: string | undefined,
  { layout, method, profile, trust }: InitOptions,
): Promise<Cloned> {
  const name = context.repos.length === 0 ? "main" : undefined;
  const options = { name, layout, method, profile, trust, allowsNewProfile: true, isInit: true };
  const made =
    url === undefined ? await startEmpty(context) : await cloneRepo(context, url, options);
  detectClonedLedger(context);
  // If there are other repos, the profile applies only to the new clone.
  if (profile === undefined || (url !== undefined && context.repos.length > 1)) return made;
  const chosen = await executePlan(context, {
    changes: profileChanges(context, profile),
    skipped: [],
  });
  const operation = chosen.operation ?? made.operation;
  return { ...made, operation, changes: [...made.changes, ...chosen.changes] };
}

function startEmpty(context: Context): Promise<Cloned> {
  return context.exclusive(async () => {
    if (context.repos.length > 0) return NO_CHANGES;
    const { repo } = await draftDefaultRepo(context);
    await makeDefaultRepo(context, repo);
    return { operation: null, changes: [{ path: repo.path, action: "create" }], skipped: [] };
  });
}
