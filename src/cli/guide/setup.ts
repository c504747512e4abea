import type { Context } from "../../engine/context.js";
import { remoteUrl } from "../../git/remote.js";
import type { Path } from "../../model/paths.js";
import type { Repo } from "../../model/repo.js";
import { findSecrets } from "../../secrets/detect.js";
import { lstat, readBytes } from "../../system/read.js";
import { count } from "../../views/format.js";
import { foreignNotes } from "../../views/repo-discover.js";
import { type Discovery, discover } from "../../workflows/discover/discover.js";
import { discoverRepos } from "../../workflows/repo/discover.js";
import { askLine, type Choice, chooseSome, confirm } from "../prompts.js";
import { terminal } from "../terminal.js";
import { runStep } from "./run-step.js";

export type MenuItem = Choice<() => Promise<unknown>>;

/** The ways to get a first repo. */
export async function firstSteps(context: Context): Promise<MenuItem[]> {
  const found = await discoverRepos(context);
  for (const note of foreignNotes(found)) terminal.print(note);
  const readable = found.filter(({ foreignTool }) => foreignTool === null);
  const adoptions = readable.map(({ path, layout, method }) => ({
    label: `Use the repo in ${path}`,
    hint: `read in place as ${layout}; changes no file`,
    value: () => runStep("repo add", path, ...(method ? ["--method", method] : [])),
  }));
  const start = async (): Promise<void> => {
    await pickApps(await discover(context));
    if (await confirm("Save the lists of installed packages too?", true))
      await runStep("packages save");
  };
  return [
    ...adoptions,
    { label: "Pick files of this machine to track", hint: "dot discover", value: start },
    { label: "Clone my repo", hint: "dot init <url>", value: clone },
  ];
}

export async function pickApps(found: readonly Discovery[]): Promise<void> {
  if (found.length === 0) {
    terminal.print("None of the programs that dot knows has untracked settings here.");
    return trackByName();
  }
  const choices = found.map(({ name, title, files, paths }) => ({
    value: name,
    label: files > 1 ? `${title}, ${count(files, "file")}` : title,
    hint: paths.join(", "),
  }));
  const names = await chooseSome(
    "Which should dot keep? Caches and credentials are left out.",
    choices,
    true,
  );
  if (names.length === 0) return trackByName();
  const exit = await runStep("track", "--app", names.join(","));
  // One program that is refused, say for its size, should not hold up the others.
  if (exit === 2 && names.length > 1)
    for (const name of names) await runStep("track", "--app", name);
  if (exit !== 0) await offerEncryption(found.filter(({ name }) => names.includes(name)));
}

/**
 * Offers to encrypt the files that `track` skipped as secret, since the menu has no `--encrypt`.
 */
async function offerEncryption(apps: readonly Discovery[]): Promise<void> {
  const choices: Choice<Path>[] = [];
  for (const path of apps.flatMap(({ paths }) => paths)) {
    const secrets = lstat(path)?.isFile() ? findSecrets(path, readBytes(path)) : [];
    if (secrets.length > 0) choices.push({ value: path, label: path });
  }
  if (choices.length === 0) return;
  const paths = await chooseSome("These hold a secret. Which should dot keep encrypted?", choices);
  if (paths.length > 0) await runStep("track", "--encrypt", ...paths);
}

export async function trackByName(): Promise<void> {
  const path = await askLine("Which file or directory? Leave it empty for none.", {
    placeholder: "~/.vimrc",
  });
  if (path) await runStep("track", ...asArgument(path));
}

export async function sync(repos: readonly Repo[]): Promise<void> {
  const [repo] = repos;
  if (repo && repos.length === 1 && remoteUrl(repo.path) === undefined) {
    const url = await askLine(
      "The URL of an empty git repo to push to. Leave it empty to commit here only.",
    );
    if (url && (await runStep("repo remote", ...asArgument(url))) !== 0) return;
  }
  await runStep("sync");
}

export async function trust(name: string): Promise<void> {
  await runStep("repo trust", name, "--dry-run");
  const question = `Trust ${name}? It may then run commands, install packages and write anywhere.`;
  if (await confirm(question)) await runStep("repo trust", name);
}

/** Installing needs a trusted repo, and a fresh clone is not trusted yet. */
export async function installPackages(repos: readonly Repo[]): Promise<void> {
  const [repo] = repos;
  if (repo && !repos.some(({ trusted }) => trusted)) {
    if ((await runStep("packages install", "--dry-run")) === 2) return;
    await trust(repo.name);
  }
  await runStep("packages install");
}

async function clone(): Promise<void> {
  const url = await askLine("The repo's URL. Leave it empty to go back.", {
    placeholder: "git@example.org:me/dotfiles.git",
  });
  if (url) await runStep("init", ...asArgument(url));
}

function asArgument(typed: string): string[] {
  return typed.startsWith("-") ? ["--", typed] : [typed];
}
