import { expect, test } from "vitest";
import { bareMachine } from "../../support/fake-managers.js";

test("save writes sorted lists; drift, history and undo follow what happens next", async () => {
  const laptop = await bareMachine();
  laptop.npmHas({ yarn: "1.0.0", eslint: "8.0.0", Prettier: "3.0.0" });
  await laptop.ok("packages save");
  expect(laptop.list("npm")).toBe("eslint\nPrettier\nyarn\n");

  laptop.npmHas({ eslint: "9.0.0", Prettier: "3.0.0", pnpm: "9.1.0" });
  expect(await laptop.packageStates()).toEqual(["missing npm yarn", "extra npm pnpm"]);
  expect(await laptop.dot("packages drift")).toMatchObject({ exit: 1 });

  await laptop.ok("packages save");
  expect(laptop.list("npm")).toBe("eslint\npnpm\nPrettier\n");
  expect((await laptop.json("packages history --manager npm")).events).toMatchObject([
    { event: "changed", name: "eslint", previous: "8.0.0", version: "9.0.0" },
    { event: "added", name: "pnpm", version: "9.1.0" },
    { event: "removed", name: "yarn", previous: "1.0.0" },
    { event: "found", name: "Prettier" },
    { event: "found", name: "eslint" },
    { event: "found", name: "yarn" },
  ]);
  expect((await laptop.ok("packages history eslint")).stdout).toMatch(/8.0.0 → 9.0.0/);

  await laptop.ok("undo");
  expect(laptop.list("npm")).toBe("eslint\nPrettier\nyarn\n");
});

test("a first dry run shows the lists and makes neither repo nor ledger", async () => {
  const laptop = await bareMachine();
  laptop.npmHas({ yarn: "1.0.0" });

  const { changes } = await laptop.json("packages save --manager npm --dry-run");

  expect(changes).toEqual([
    { path: "~/.local/share/dot/repo/_packages/laptop/npm.txt", action: "create" },
  ]);
  expect(laptop.tree(/^$/)).toEqual({});
});

test.each([
  ["fails", "echo 'Error: no network' >&2; exit 3", /npm exited with 3: Error: no network/],
  ["reports an error as JSON", `echo '{"error": {"code": "EACCES"}}'; exit 1`, /exited with 1/],
  ["hangs", "exec /bin/sleep 600", /no answer in 5 s/],
  ["prints something else", "echo 'Welcome!'", /not a list of packages/],
  ["suddenly has nothing", "echo '{}'", /no packages at all/],
])(
  "a manager that %s is reported and keeps its list; the others are saved",
  async (_, script, why) => {
    const laptop = await bareMachine();
    laptop.npmHas({ eslint: "8.0.0", yarn: "1.0.0" });
    await laptop.ok("packages save");
    laptop.fake("npm", script);
    laptop.answers("gem", { "list*": "rake (13.0)\n" });

    const result = await laptop.dot("packages save --timeout 5");

    expect(result).toMatchObject({ exit: 1, stdout: expect.stringMatching(why) });
    expect(laptop.list("npm")).toBe("eslint\nyarn\n");
    expect(laptop.list("gem")).toBe("rake\n");
    expect((await laptop.json("packages history yarn")).events).toMatchObject([{ event: "found" }]);
  },
);

test("npm's answer counts although it exits 1 on a warning", async () => {
  const laptop = await bareMachine();
  const answer = { dependencies: { yarn: { version: "1.0.0" } }, error: { code: "ELSPROBLEMS" } };
  laptop.fake("npm", `echo '${JSON.stringify(answer)}'; exit 1`);

  await laptop.ok("packages save");

  expect(laptop.list("npm")).toBe("yarn\n");
});

test("managers are asked side by side", async () => {
  const laptop = await bareMachine();
  const meet = (own, other) => `: >~/${own}; until [ -e ~/${other} ]; do /bin/sleep 0.1; done`;
  laptop.fake("gem", `${meet("gem", "pip")}; echo 'rake (13.0)'`);
  laptop.fake("pip", `${meet("pip", "gem")}; echo six==1.16`);

  expect((await laptop.json("packages --manager gem,pip")).packages).toHaveLength(2);
});

test("what this machine never had stays listed until --prune, and so do an absent manager's", async () => {
  const laptop = await bareMachine();
  const repo = await laptop.addRepo("dotfiles", {
    "_packages/laptop/npm.txt": "\uFEFF# Tools\r\neslint  # for work\r\nyarn\r\n",
    "_packages/laptop/brew.txt": "jq\n",
  });
  laptop.npmHas({ eslint: "8.0.0", pnpm: "9.0.0" });

  await laptop.ok("packages save");
  const head = "\uFEFF# Tools\r\neslint  # for work\r\npnpm\r\n";
  expect(repo.read("_packages/laptop/npm.txt")).toBe(`${head}yarn\r\n`);

  await laptop.ok("packages save --prune");
  expect(repo.read("_packages/laptop/npm.txt")).toBe(head);
  expect(repo.read("_packages/laptop/brew.txt")).toBe("jq\n");
  expect((await laptop.ok("packages drift")).stdout).toContain("Skipped 1 package of brew");
});

test("a shallow-backup repo's lists are read and written in place", async () => {
  const laptop = await bareMachine();
  const repo = await laptop.addRepo(
    "backup",
    {
      "dotfiles/.vimrc": "set number\n",
      "packages/npm_list.txt": "lib\nyarn\n",
      "packages/gem_list.txt": "rake (10.4.2)\n",
    },
    "--layout shallow-backup",
  );
  laptop.npmHas({ eslint: "8.0.0", yarn: "1.0.0" });
  laptop.answers("gem", { "list*": "rails (7.1)\nrake (13.0)\n" });
  expect(await laptop.packageStates()).toEqual(["extra npm eslint", "extra gem rails"]);

  await laptop.ok("packages save");

  expect(repo.read("packages/npm_list.txt")).toBe("lib\neslint\nyarn\n");
  expect(repo.read("packages/gem_list.txt")).toBe("rails (7.1)\nrake (13.0)\n");
  expect(repo.exists("_packages")).toBe(false);
});

test("a list that is a link out of the repo is not written through", async () => {
  const laptop = await bareMachine({ "~/notes": "mine\n" });
  await laptop.addRepo("dotfiles", { "_packages/laptop/npm.txt": { link: "../../../notes" } });
  laptop.npmHas({ yarn: "1.0.0" });

  expect(await laptop.json("packages save")).toMatchObject({ error: { code: "outside-repo" } });
  expect(laptop.read("~/notes")).toBe("mine\n");
});
