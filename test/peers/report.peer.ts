import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { machine } from "../support/machine.js";
import { threeHosts } from "../support/three-hosts.js";

const PHONE = { viewport: { width: 360, height: 740 } };

const executablePath = execFileSync("sh", ["-c", "command -v chromium"]).toString().trim();
const browser = await chromium.launch({ executablePath });
afterAll(() => browser.close());

/** Opens a host's report. Any request, error or broken policy fails the test. */
async function open(host, options = {}) {
  const url = `file://${host.outside.path("report.html")}`;
  if (!host.outside.exists("report.html")) await host.ok("report --all-hosts -o ../report.html");
  const page = await browser.newPage(options);
  const faults = [];
  page.on("request", (request) => request.url() !== url && faults.push(request.url()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  onTestFinished(() => expect(faults).toEqual([]));
  await page.goto(url);
  return page;
}

const grid = (page) =>
  page.$$eval("#grid tr", (rows) =>
    rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ")),
  );
const paths = (page) => page.locator("#grid tbody th").allTextContents();
const overflows = (page) => page.evaluate("document.documentElement.scrollWidth > innerWidth");

test("the matrix shows three hosts, and can be searched and filtered", async () => {
  const page = await open(await threeHosts());

  expect(await page.textContent("h1")).toBe("2 of 3 hosts have drifted.");
  expect(await grid(page)).toEqual([
    "File laptop desktop server",
    "~/.vimrc ↑modified ✓ok ✓ok",
    "~/.gitconfig ✓ok ✓ok ↓outdated",
    "~/.tmux.conf ×leftover · ×leftover",
    "~/.bashrc ✓ok ✓ok ✓ok",
    "~/.config/nvim/init.lua ✓ok ✓ok ✓ok",
  ]);
  expect(await page.textContent(".host")).toContain("1 orphan");
  expect(await page.locator(".chart .busy").count()).toBeGreaterThan(0);

  await page.getByRole("button", { name: "~/.vimrc" }).press("Enter");
  expect(await page.textContent(".details")).toMatch(
    /laptop.*dot save.*[\da-f]{16}.*desktop, server/,
  );
  await page.fill("#search", "LUA nvim");
  expect(await paths(page)).toEqual(["~/.config/nvim/init.lua"]);
  await page.fill("#search", "");
  await page.getByRole("button", { name: "drifted 3" }).click();
  await page.selectOption("#host", "server");
  expect(await grid(page)).toEqual([
    "File server",
    "~/.gitconfig ↓outdated",
    "~/.tmux.conf ×leftover",
  ]);
  await page.selectOption("#host", "desktop");
  expect(await page.textContent("#shown")).toBe("No file matches.");
});

test("it reads in the dark, on a phone, on paper and without a script", async () => {
  const laptop = await threeHosts();
  const ink = (page) => page.evaluate("getComputedStyle(document.body).color");
  const light = await open(laptop);
  const phone = await open(laptop, { ...PHONE, colorScheme: "dark" });

  expect(await ink(phone)).not.toBe(await ink(light));
  expect(await overflows(phone)).toBe(false);
  const { x, width } = await phone.locator("#grid").boundingBox();
  expect(x + width).toBeLessThan(PHONE.viewport.width);
  await phone.emulateMedia({ media: "print" });
  expect(await ink(phone)).toBe(await ink(light));
  expect(await phone.isVisible("#search")).toBe(false);

  const preview = await open(laptop, { javaScriptEnabled: false });
  expect(await preview.innerText("#files")).toMatch(/~\/.gitconfig\s+server\s+↓\s+outdated/);
});

test("names stay text", async () => {
  const markup = "<img src=x onerror=alert(1)>";
  const names = ["~/<!--<script>", `~/</script>${markup}`, `~/${"long".repeat(60)}`, `~/"'&amp;`];
  const laptop = await machine(Object.fromEntries(names.map((name) => [name, ""])), {
    name: markup,
  });
  await laptop.ok(["track", ...names]);
  const page = await open(laptop, PHONE);

  expect(await paths(page)).toEqual(names.toSorted());
  expect(await page.textContent("h1")).toBe(`No drift on ${markup}.`);
  expect(await page.locator("img").count()).toBe(0);
  expect(await overflows(page)).toBe(false);
});

test("with 10,000 files it draws a page of them, and finds any", async () => {
  const laptop = await machine();
  const names = Array.from({ length: 10_000 }, (_, index) => `.config/${index % 100}/file${index}`);
  await laptop.addRepo("many", Object.fromEntries(names.map((name) => [name, ""])));
  await laptop.addRepo("work", { ".workrc": "" });
  const page = await open(laptop);

  expect(await page.textContent("#shown")).toContain("Showing 50 of 10,001");
  await page.click("#more");
  expect(await paths(page)).toHaveLength(100);
  await page.fill("#search", "file9999");
  expect(await paths(page)).toEqual(["~/.config/99/file9999"]);
  await page.fill("#search", "");
  await page.selectOption("#repo", "work");
  expect(await paths(page)).toEqual(["~/.workrc"]);

  await page.selectOption("#repo", "");
  await page.evaluate("dispatchEvent(new Event('beforeprint'))");
  expect(await page.textContent("#shown")).toContain("Showing 4,000 of 10,001");
});
