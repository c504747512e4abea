import { Folder } from "./folder.js";
import { machine, scratch } from "./machine.js";

/** An empty bare repo. Its `root` is the URL. */
export function bareRemote(branch = "main") {
  const root = scratch();
  const remote = new Folder(root, { PATH: process.env.PATH, HOME: root, GIT_CONFIG_NOSYSTEM: "1" });
  remote.git("init", "--quiet", "--bare", `--initial-branch=${branch}`);
  return remote;
}

/** A laptop that has tracked these files, with these flags, and synced them to a new remote. */
export async function published(files, flags = "", options = {}) {
  const remote = bareRemote();
  const laptop = await machine(files, options);
  await laptop.ok(["track", ...Object.keys(files), ...flags.split(" ").filter(Boolean)]);
  await laptop.ok(`repo remote ${remote.root}`);
  await laptop.ok("sync");
  return { remote, laptop };
}

/** A new machine, set up from the remote. */
export async function joined(
  remote,
  name = "desktop",
  { files = {}, flags = "", env = {}, disk } = {},
) {
  const host = await machine(files, { name, env, disk });
  await host.ok(`init ${remote.root} --apply --trust ${flags}`);
  return host;
}

/** What has drifted anywhere, as `host path`. */
export async function allHostStates(host, flags = "--all-hosts") {
  const { entries } = await host.json(`drift ${flags}`);
  return Object.fromEntries(entries.map(({ host, path, state }) => [`${host} ${path}`, state]));
}

/** The text of every host state on a remote. */
export function statesOn(remote) {
  const refs = remote.git("for-each-ref", "--format=%(refname)", "refs/dot/hosts/");
  return refs
    .split("\n")
    .filter(Boolean)
    .map((ref) => remote.git("show", `${ref}:state.json`));
}

/** git settings for a machine's `env`. */
export function gitConfig(settings) {
  const variables = Object.entries(settings).flatMap(([key, value], index) => [
    [`GIT_CONFIG_KEY_${index}`, key],
    [`GIT_CONFIG_VALUE_${index}`, value],
  ]);
  return { ...Object.fromEntries(variables), GIT_CONFIG_COUNT: String(variables.length / 2) };
}

export function script(body) {
  return { content: `#!/bin/sh\n${body}\n`, mode: 0o755 };
}

/** A file's text on a remote's only branch. */
export function tipOf(remote, name) {
  return remote.git("show", `${remote.git("rev-parse", "--branches")}:${name}`);
}
