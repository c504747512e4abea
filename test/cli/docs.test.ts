import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { PLAYED_PAGES, replay, timeless } from "../../demo/transcript.js";
import { reference } from "../../scripts/reference.js";
import { LAYOUT_NAMES } from "../../src/model/repo.js";
import { project, scratch } from "../support/machine.js";

const read = (name) => fs.readFileSync(join(project, name), "utf8");
const pages = fs
  .readdirSync(join(project, "docs"))
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);
const documents = ["README.md", "CONTRIBUTING.md", ...pages];

const anchorsOf = (page) =>
  [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, "")
      .replaceAll(" ", "-"),
  );

test.each(PLAYED_PAGES)("%s shows what dot prints; `npm run docs` renews it", (page) => {
  expect(timeless(replay(page, scratch()))).toBe(timeless(read(page)));
});

test("the page on layouts has a row for each one", () => {
  const page = read("docs/layouts.md");
  expect(LAYOUT_NAMES.filter((name) => !page.includes(`| \`${name}\` |`))).toEqual([]);
});

test("the command reference is current; `npm run docs` renews it", async () => {
  expect(read("docs/commands.md")).toBe(await reference());
});

test("the README links to every page, and every link leads somewhere", () => {
  expect(pages.filter((page) => !read("README.md").includes(`(${page})`))).toEqual([]);
  const broken = documents.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const linked = file ? join(dirname(page), file) : page;
        if (!fs.existsSync(join(project, linked))) return true;
        return anchor !== undefined && !anchorsOf(linked).includes(anchor);
      })
      .map(([link]) => `${page}: ${link}`),
  );
  expect(broken).toEqual([]);
});

test("every file of the project that a page names exists", () => {
  const missing = documents.flatMap((page) =>
    [...read(page).matchAll(/`((?:src|commands|test|scripts|bench|\.ci)\/[\w./-]*)`/g)]
      .filter(([, path]) => !fs.existsSync(join(project, path)))
      .map(([, path]) => `${page}: ${path}`),
  );
  expect(missing).toEqual([]);
});
