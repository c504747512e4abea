import { test } from "vitest";
import { injectEachFault } from "../../support/fault-injection.js";
import { machine } from "../../support/machine.js";
import { twoBareHomes } from "../../support/repos/bare.js";

const PATIENT = { timeout: 0 };
const TITLE = "%s: a fault or a kill at any effect loses nothing";

/** For each layout, a repo, and scenes that prepare a machine and return the command to sabotage. */
const LAYOUTS = {
  mirror: {
    files: { "dot.yaml": "", ".a": "a\n", ".d/b": "b\n" },
    scenes: {
      "a save of permissions"(laptop) {
        laptop.chmod("~/.a", 0o600);
        laptop.chmod("~/.d", 0o700);
        return "save";
      },
    },
  },
  chezmoi: {
    files: { ".chezmoiignore": "README.md\n", dot_a: "a\n", "dot_d/b": "b\n" },
    scenes: {
      apply(laptop) {
        laptop.replace("~/.a", "edited a\n");
        laptop.repo.write("private_dot_e/c.tmpl", "{{ 1 }}\n");
        return "apply --force";
      },
      "a save that renames a source"(laptop) {
        laptop.write("~/.a", "edited a\n", 0o755);
        return "save";
      },
      "a save that renames a directory"(laptop) {
        laptop.chmod("~/.d", 0o700);
        return "save";
      },
      mv: () => "mv ~/.a ~/.e/a",
      untrack: () => "untrack ~/.d/b",
    },
  },
  dotbot: {
    files: { "install.conf.yaml": "- link:\n    ~/.a: a\n", a: "a\n" },
    scenes: {
      track(laptop) {
        laptop.write("~/.c", "private c\n", 0o600);
        return "track ~/.c";
      },
    },
  },
  rcm: {
    files: { rcrc: 'EXCLUDES="rcrc"\n', a: "a\n" },
    scenes: {
      track(laptop) {
        laptop.write("~/.c", "private c\n", 0o600);
        return "track ~/.c";
      },
      mv: () => "mv ~/.a ~/.e/a",
    },
  },
};

for (const [layout, { files, scenes }] of Object.entries(LAYOUTS)) {
  test.each(Object.keys(scenes))(`${layout}, ${TITLE}`, PATIENT, async (scene) => {
    const laptop = await machine();
    laptop.repo = await laptop.addRepo("dots", files, `--layout ${layout} --trust`);
    await laptop.ok("apply");
    await injectEachFault(laptop, scenes[scene](laptop));
  });
}

test("bare, pull: a fault or a kill at any effect loses nothing", PATIENT, async () => {
  const [laptop, desktop] = await twoBareHomes({ ".a": "a\n" });
  laptop.host.fill({ "~/.a": "newer a\n", "~/.d/b": "b\n" });
  await laptop.host.ok("track ~/.d/b");
  await laptop.host.ok("sync");
  await desktop.host.ok("drift");
  await injectEachFault(desktop.host, "pull", { gitDirectory: ".cfg" });
});
