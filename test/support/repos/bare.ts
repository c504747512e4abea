import { dirname } from "node:path";
import { machine, scratch } from "../machine.js";

/** A remote that holds these files. */
export function remoteWith(host, files) {
  const seed = host.folder(scratch()).fill(files);
  seed.git("init", "--quiet", "--initial-branch=main");
  seed.commit();
  const url = `${scratch()}/remote.git`;
  seed.git("clone", "--quiet", "--bare", ".", url);
  return url;
}

/** The user's alias for a git directory whose work tree is home. */
export const aliasFor =
  (host, directory = "~/.cfg") =>
  (...args) =>
    host.git(`--git-dir=${host.path(directory)}`, `--work-tree=${host.home}`, ...args);

/** A home that is set up by hand, with `git clone --bare` and a checkout. */
export async function bareHome(files, { name = "laptop", url = undefined, trust = true } = {}) {
  const host = await machine({}, { name });
  const remote = url ?? remoteWith(host, files);
  host.git("clone", "--quiet", "--bare", remote, ".cfg");
  const git = aliasFor(host);
  git("checkout", "--quiet");
  await host.ok(`repo add ~/.cfg ${trust ? "--trust" : ""}`);
  return { host, git, url: remote, status: () => git("status", "--porcelain", "-uno") };
}

export async function twoBareHomes(files) {
  const laptop = await bareHome(files);
  return [laptop, await bareHome({}, { name: "desktop", url: laptop.url })];
}

/** Puts a program ahead of all others on a host's PATH. */
export function withProgram(host, name, script) {
  host.outside.write(`bin/${name}`, `#!/bin/sh\n${script}\n`, 0o755);
  host.env.PATH = `${dirname(host.outside.path(`bin/${name}`))}:${host.env.PATH}`;
}
