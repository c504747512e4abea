import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { bareMachine } from "../support/fake-managers.js";
import { project } from "../support/machine.js";

// Each real manager is held to a scratch root, and to a local repository with one package in it.
test.each([
  ["apt", "hello", "1.0.0"],
  ["dnf", "hello", "1.0.0-1"],
  ["pacman", "hello", "1.0.0-1"],
  ["flatpak", "org.example.Hello own", null],
  ["pip", "hello", "1.0.0"],
  ["pip3", "hello", "1.0.0"],
  ["pipx", "hello", "1.0.0"],
  ["cargo", "hello", "1.0.0"],
  ["gem", "hello", "1.0.0"],
])("%s finds a package missing, installs it and lists it", async (manager, line, version) => {
  const laptop = await bareMachine();
  const [name] = line.split(" ");
  const list = `_packages/laptop/${manager}.txt`;
  execFileSync(join(project, "test/peers/scratch-manager"), [manager, laptop.outside.root], {
    stdio: "pipe",
  });
  const repo = await laptop.addRepo("dotfiles", { [list]: `${line}\n` }, "--trust");
  expect(await laptop.packageStates()).toContain(`missing ${manager} ${name}`);

  await laptop.ok("packages install --yes");
  await laptop.ok("packages save --prune");

  expect((await laptop.json("packages")).packages).toContainEqual({ manager, name, version });
  expect(repo.read(list)).toContain(`${line}\n`);
  expect(repo.read(list)).not.toMatch(/needed/i);
  expect(await laptop.packageStates()).toEqual([]);
});
