import { execFileSync } from "node:child_process";
import { machine } from "./machine.js";

export const which = (program) =>
  execFileSync("sh", ["-c", `command -v ${program}`], { encoding: "utf8" }).trim();

/** A machine whose PATH has git and no package manager, until the test puts one there. */
export async function bareMachine(files = {}, options = {}) {
  const host = await machine(files, options);
  const bin = host.outside.folder("bin").fill({ git: { link: which("git") } });
  Object.assign(host.env, { PATH: bin.root, XDG_DATA_DIRS: host.outside.path("share") });
  const log = host.outside.path("installs");

  /** A shell script. It notes each call that installs something. */
  const fake = (program, script) => {
    const note = `case " $* " in *" --list "*) ;; *" install "* | *" --sync "* | " tap "* | " --install-"*) echo "${program} $*" >>${log};; esac`;
    bin.write(program, `#!/bin/sh\n${note}\n${script}\n`, 0o755);
  };
  bin.write("sudo", '#!/bin/sh\nshift\nexec "$@"\n', 0o755);

  return Object.assign(host, {
    bin,
    fake,
    /** A program that prints the text of the first pattern that its arguments match. */
    answers(program, byPattern) {
      const cases = Object.entries(byPattern).map(
        ([pattern, text]) => `${pattern}) printf '%s' '${text}';;`,
      );
      fake(program, `case "$*" in\n${cases.join("\n")}\nesac`);
    },
    /** An npm with these packages, given as versions by name. */
    npmHas(versions) {
      const dependencies = Object.fromEntries(
        Object.entries(versions).map(([name, version]) => [name, { version }]),
      );
      this.answers("npm", { "ls*": JSON.stringify({ dependencies }) });
    },
    installs: () =>
      host.outside.exists("installs") ? host.outside.read("installs").trim().split("\n") : [],
    list: (manager) => host.repo.read(`_packages/${host.name}/${manager}.txt`),
    async packageStates(flags = "") {
      const { entries } = await host.json(`packages drift ${flags}`.trim());
      return entries.map(({ state, manager, name }) => `${state} ${manager} ${name}`);
    },
  });
}
