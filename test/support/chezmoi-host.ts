import { machine } from "./machine.js";

export const CONFIG = "~/.config/chezmoi/chezmoi.json";
export const SOURCE = "~/.local/share/chezmoi";

/**
 * A machine with a chezmoi repo in the usual place. Each of `programs` is a shell script on PATH,
 * and `calls()` gives the calls of all of them since it was last asked.
 */
export async function chezmoiHost(sources, options = {}) {
  const { config = {}, files = {}, programs = {}, env = {}, isTrusted = true } = options;
  const host = await machine({ ...files, [CONFIG]: JSON.stringify(config) }, { env });
  const log = host.outside.path("calls");
  for (const [name, script] of Object.entries(programs)) {
    host.outside.write(
      `bin/${name}`,
      `#!/bin/sh\necho ${name} "$@" >> '${log}'\n${script}\n`,
      0o755,
    );
  }
  host.env.PATH = `${host.outside.path("bin")}:${host.env.PATH}`;
  const flags = `--layout chezmoi ${isTrusted ? "--trust" : ""}`;
  return Object.assign(host, {
    source: await host.addRepo(SOURCE.slice(2), sources, flags),
    calls() {
      const lines = host.outside.exists("calls") ? host.outside.read("calls").split("\n") : [];
      host.outside.write("calls", "");
      return lines.filter(Boolean);
    },
    /** What `apply` says of each file that it cannot write. */
    async failures() {
      const { skipped } = await host.json("apply");
      return Object.fromEntries(skipped.map(({ path, reason }) => [path, reason]));
    },
  });
}
