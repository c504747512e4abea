import { expect, test } from "vitest";
import { machine } from "../support/machine.js";

async function offered(host, line) {
  const { stdout } = await host.ok(["completions", "answer", "--", line]);
  return stdout
    .trimEnd()
    .split("\n")
    .slice(1)
    .map((each) => each.split("\t")[0]);
}

test("commands, flags and values are offered before there is a ledger, and make none", async () => {
  const laptop = await machine();

  expect(await offered(laptop, "dot dri")).toEqual(["drift"]);
  expect(await offered(laptop, "dot completions ")).toEqual(["bash", "zsh", "fish"]);
  expect(await offered(laptop, "dot help repo a")).toEqual(["add"]);
  expect(await offered(laptop, "dot report --format=c")).toEqual(["--format=csv"]);
  expect(await offered(laptop, "dot track --app vsc")).toContain("vscode");
  expect(await offered(laptop, "dot drift -- --")).toEqual([]);
  expect(await offered(laptop, "dot drift ~/")).toEqual([]);
  expect(laptop.exists("~/.local")).toBe(false);
});

test("managed paths are offered a directory at a time, and past ones to history", async () => {
  const laptop = await machine({
    "~/.config/a/rc": "",
    "~/.old": "",
    "~/.unmanaged": "",
    "~/src/x": "",
  });
  await laptop.ok("track ~/.config/a/rc ~/.old");
  await laptop.ok("untrack ~/.old");

  expect(await offered(laptop, "dot diff ~/.")).toEqual(["~/.config/"]);
  expect(await offered(laptop, "dot history ~/.")).toEqual(["~/.config/", "~/.old"]);
  expect(await offered(laptop, `dot why ${laptop.home}/.config/a/`)).toEqual([
    laptop.path("~/.config/a/rc"),
  ]);
  const elsewhere = await laptop.ok(["completions", "answer", "dot diff "], { cwd: "~/src" });
  expect(elsewhere.stdout).toBe("paths\n~/.config/\n");
});

test("pressing Tab runs no command of a trusted repo", async () => {
  const laptop = await machine();
  const manifest = 'files:\n  ~/.rc: { apply_if: "touch ~/ran" }\n';
  await laptop.addRepo("dotfiles", { ".rc": "", "dot.yaml": manifest }, "--trust");
  await laptop.dot("drift");
  laptop.remove("~/ran");

  expect(await offered(laptop, "dot apply ~/.r")).toEqual(["~/.rc"]);
  expect(laptop.exists("~/ran")).toBe(false);
});

test("steps, questions and this host's variables are offered by name", async () => {
  const laptop = await machine();
  await laptop.addRepo("dots", {
    "dot.yaml": "ask: { email: E-mail }\nsetup: { fonts: fc-cache }",
  });
  await laptop.ok("vars set colour red");

  expect(await offered(laptop, "dot setup f")).toEqual(["fonts"]);
  expect(await offered(laptop, "dot vars set ")).toEqual(["email"]);
  expect(await offered(laptop, "dot apply --var e")).toEqual(["email="]);
  expect(await offered(laptop, "dot vars unset ")).toEqual(["colour"]);
});
