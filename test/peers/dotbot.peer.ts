import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { machine } from "../support/machine.js";
import { configFlags, EDITED, homeOf, REPOS } from "../support/repos/dotbot.js";

// Neither Debian nor conda-forge has dotbot. To run these tests, set $DOTBOT to its `bin/dotbot`.
const { DOTBOT } = process.env;

function dotbot(host, configs = ["install.conf.yaml"]) {
  execFileSync(DOTBOT, ["-c", ...configs], { cwd: host.path("dotfiles"), env: host.env });
}

describe.skipIf(!DOTBOT)("the real dotbot", () => {
  test.each(Object.entries(REPOS))(
    "%s: leaves the home of the tests, and no drift",
    async (_, repo) => {
      const host = await machine({}, { env: repo.env });
      const folder = host.folder("~/dotfiles").fill(repo.files);
      dotbot(host, repo.configs);

      expect(homeOf(host)).toEqual(repo.home);
      expect(folder.tree()).toMatchObject(repo.inRepo ?? {});
      await host.ok(`repo add ~/dotfiles --trust ${configFlags(repo)}`);
      expect(await host.states()).toEqual({});
    },
  );

  test("gives the same home from a config that dot has edited", async () => {
    const host = await machine();
    await host.addRepo("dotfiles", EDITED.files, "--trust");
    await host.ok("apply");
    await EDITED.edit(host);
    const edited = homeOf(host);

    dotbot(host);
    expect(homeOf(host)).toEqual(edited);
    for (const name of Object.keys(edited).filter((it) => !it.includes("/"))) host.remove(name);
    dotbot(host);
    expect(homeOf(host)).toEqual(edited);
  });
});
