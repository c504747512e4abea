import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { comparePackages } from "../../../src/packages/compare.js";
import { packageLines, parseList, printList } from "../../../src/packages/list.js";
import { LIST_FILES } from "../../../src/packages/list-files.js";
import { byName, isWellFormed, keyOf, MANAGERS } from "../../../src/packages/managers.js";
import { MANAGER_NAMES } from "../../../src/packages/package.js";
import { listedOn, updateLists } from "../../../src/packages/package-lists.js";

const shelfOf = (files, format = "shallow-backup") =>
  LIST_FILES[format].map((file) => ({
    ...parseList(file, files[file.name] ?? ""),
    exists: file.name in files,
  }));

const filesOf = (shelf) =>
  Object.fromEntries(
    shelf
      .filter((list) => list.exists || list.lines.length > 0)
      .map((list) => [list.file.name, printList(list)]),
  );

const saved = (files, manager, installed, format) =>
  filesOf(updateLists(shelfOf(files, format), manager, installed, () => true));

describe("shallow-backup's lists", () => {
  test.each([
    ["brew_list.txt", "brew", "ack\npython@3.12\n", ["ack", "python@3.12"]],
    ["brew_list.txt", "brew", 'tap "a/b"\n# Why\nbrew "a/b/c", link: false\n', ["a/b/c"]],
    ["brew_list.txt", "brew-cask", "cask 'iina'\nmas \"Xcode\", id: 1\n", ["iina"]],
    ["brew_list.txt", "brew-tap", 'tap "a/b", "https://example.org/b.git"\n', ["a/b"]],
    ["brew-cask_list.txt", "brew-cask", "ngrok\n", ["ngrok"]],
    ["gem_list.txt", "gem", "*** LOCAL GEMS ***\n\njson (default: 2.1, 1.8)\n", ["json"]],
    ["gem_list.txt", "gem", "rake --version 13.0, default: 12.3\n", ["rake"]],
    ["cargo_list.txt", "cargo", "bat --version 0.2\nx --version 1.0 (/src/x)\n", ["bat", "x"]],
    ["pip3_list.txt", "pip3", "Click==7.0\nsix\n", ["Click", "six"]],
    ["npm_list.txt", "npm", "lib\n@scope/tool\nlib\n", ["@scope/tool", "lib"]],
    ["vscode_list.txt", "vscode", "ms-python.python@2.1.0\n", ["ms-python.python"]],
    ["system_apps_list.txt", "applications", "Track #1.app\n", ["Track #1.app"]],
    ["installed_apps_list.txt", "applications", "vim.desktop\n", ["vim.desktop"]],
    ["sublime3_list.txt", "sublime", "A File Icon.sublime-package\nGit\n", ["A File Icon", "Git"]],
    [
      "macports_list.txt",
      "macports",
      "The following ports are currently installed:\n  curl @8.1_0+ssl (active)\n",
      ["curl"],
    ],
  ])("%s, for %s: %j", (file, manager, text, names) => {
    const shelf = shelfOf({ [file]: text });

    expect(listedOn(shelf, manager).map(({ name }) => name)).toEqual(names);
    expect(shelf.flatMap(({ lines }) => lines).map(({ type }) => type)).not.toContain("unreadable");
  });

  test("a list keeps its form as packages come, go and change version", () => {
    const gems = [
      { name: "json", version: "2.7" },
      { name: "rake", version: "13.0" },
    ];

    expect(saved({ "gem_list.txt": "json (1.8) # pinned\nold (1.0)\n" }, "gem", gems)).toEqual({
      "gem_list.txt": "json (2.7) # pinned\nrake (13.0)\n",
    });
    expect(saved({}, "gem", gems)).toEqual({
      "gem_list.txt": "json --version 2.7\nrake --version 13.0\n",
    });
  });

  test("casks go into a Brewfile, but beside a list of bare names", () => {
    const casks = [{ name: "iina" }];

    expect(saved({ "brew_list.txt": 'brew "jq"\n' }, "brew-cask", casks)).toEqual({
      "brew_list.txt": 'brew "jq"\ncask "iina"\n',
    });
    expect(saved({ "brew_list.txt": "jq\n" }, "brew-cask", casks)).toEqual({
      "brew_list.txt": "jq\n",
      "brew-cask_list.txt": "iina\n",
    });
  });

  test("a Brewfile keeps its options, its comments and what stands under a condition", () => {
    const head = 'tap "a/b"\n';
    const rest = [
      "# A database",
      'brew "mysql",',
      '     args: ["with-x"]',
      'brew "mas" if OS.mac?',
      "if OS.linux?",
      '  brew "xclip"',
      "end",
      'vscode "a.b"\n',
    ].join("\n");
    const installed = [{ name: "jq" }, { name: "mysql" }];
    const files = { "brew_list.txt": head + rest };

    expect(saved(files, "brew", installed)).toEqual({
      "brew_list.txt": `${head}brew "jq"\n${rest}`,
    });
    expect(comparePackages("brew", listedOn(shelfOf(files), "brew"), installed).missing).toEqual(
      [],
    );
  });
});

test.each([
  ["apt", "vim-"],
  ["apt", "?installed"],
  ["dnf", "local.rpm"],
  ["macports", "all"],
  ["brew", "formula.rb"],
  ["npm", "someone/repo"],
  ["npm", "left@npm:right"],
  ["pip", "https://example.org/x.whl"],
  ["gem", "../x"],
  ["vscode", "local.vsix"],
  ["flatpak", "org.example.App --system"],
])("to %s, %j is more than a name, so the line is not read", (manager, line) => {
  expect(listedOn(shelfOf({ [`${manager}.txt`]: line }, "dot"), manager)).toEqual([]);
});

describe("for every manager and format", () => {
  const word = fc.stringMatching(/^[a-cA-C0-9][a-c0-9_+@ -]{0,3}$/);
  const name = fc
    .tuple(fc.array(word, { minLength: 1, maxLength: 3 }), fc.constantFrom(".", "/", "-"))
    .map(([words, separator]) => words.join(separator));
  const version = fc.option(fc.stringMatching(/^\d(\.\d){0,2}$/), { nil: undefined });
  const packages = (manager) =>
    fc
      .uniqueArray(fc.record({ name, version }), {
        maxLength: 40,
        size: "max",
        selector: (each) => keyOf(manager, each.name),
      })
      .map((all) => all.filter((each) => isWellFormed(manager, each)));
  const cases = fc
    .tuple(fc.constantFrom(...MANAGER_NAMES), fc.constantFrom("dot", "shallow-backup"))
    .chain(([manager, format]) =>
      fc.tuple(fc.constant(manager), fc.constant(format), packages(manager), packages(manager)),
    );

  test("a saved list reads back as what is installed, sorted, and saves again unchanged", () => {
    fc.assert(
      fc.property(cases, ([manager, format, earlier, installed]) => {
        const files = saved(saved({}, manager, earlier, format), manager, installed, format);
        const listed = listedOn(shelfOf(files, format), manager);

        expect(comparePackages(manager, listed, installed)).toEqual({ missing: [], extra: [] });
        expect(listed).toEqual(listed.toSorted(byName));
        expect(saved(files, manager, installed, format)).toEqual(files);
      }),
      { numRuns: 300 },
    );
  });

  test("any text is written back as it was, and gives no manager an option", () => {
    const file = fc.constantFrom(...Object.values(LIST_FILES).flat());
    const piece = fc.constantFrom(
      "brew ",
      "tap ",
      '"',
      "-",
      "--x",
      " ",
      ",",
      "#",
      "a/b",
      "if ",
      ";",
    );
    const line = fc.array(fc.oneof(piece, word, fc.string())).map((parts) => `${parts.join("")}\n`);
    fc.assert(
      fc.property(file, fc.array(line), (file, lines) => {
        const list = parseList(file, lines.join(""));

        expect(printList(list)).toBe(lines.join(""));
        for (const { manager, listed } of packageLines(list)) {
          if (!MANAGERS[manager].install) continue;
          expect(`${listed.name} ${listed.from ?? "x"}`).toMatch(/^[^\s-]\S* [^\s-]\S*$/);
        }
      }),
      { numRuns: 500 },
    );
  });
});
