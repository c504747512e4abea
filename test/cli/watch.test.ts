import { expect, onTestFinished, test, vi } from "vitest";
import { bin, machine } from "../support/machine.js";

/** Starts `dot watch`. `sees` waits until it has printed something new that matches. */
async function watching(host) {
  const { child, done } = host.start("watch --json");
  onTestFinished(() => child.kill());
  let output = "";
  child.stdout.on("data", (chunk) => {
    output += chunk;
  });
  const sees = async (event) => {
    const events = () => output.split("\n").filter(Boolean).map(JSON.parse);
    await vi.waitFor(() => expect(events()).toContainEqual(expect.objectContaining(event)), 60_000);
  };
  await sees({ watching: expect.any(Number) });
  return { sees, stop: () => child.kill("SIGINT") && done };
}

const contents = async (host, path, versions) =>
  Promise.all(versions.map(async (at) => (await host.ok(`show ${path} --at ${at}`)).stdout));

test("each version is recorded: written in place, by rename, in a burst, or deleted", async () => {
  const laptop = await machine({ "~/.config/app/rc": "1\n" });
  const path = "~/.config/app/rc";
  await laptop.ok(`track ${path}`);
  const { sees, stop } = await watching(laptop);

  laptop.write(path, "2\n");
  await sees({ path, version: 2 });
  laptop.replace(path, "3\n");
  await sees({ path, version: 3 });
  laptop.remove("~/.config");
  await sees({ path, version: 4, event: "deleted" });
  laptop.write(path, "5\n");
  await sees({ path, version: 5 });
  for (let round = 1; round <= 200; round++) laptop.replace(path, `round ${round}\n`);
  await sees({ path, version: 6 });

  expect(await stop()).toMatchObject({ exit: 0 });
  expect(await contents(laptop, path, [2, 3, 5])).toEqual(["2\n", "3\n", "5\n"]);
  expect([laptop.read(path), laptop.repo.read(".config/app/rc")]).toEqual(["round 200\n", "1\n"]);
});

test("it follows newly tracked files and edits through links, and outlives a broken manifest", async () => {
  const laptop = await machine({ "~/.a": "a\n", "~/.new/b": "1\n" });
  await laptop.ok("track ~/.a");
  const { sees, stop } = await watching(laptop);

  await laptop.ok("track --method symlink ~/.new/b");
  await sees({ watching: 2 });
  laptop.write("~/.new/b", "2\n");
  await sees({ path: "~/.new/b", version: 2 });

  laptop.repo.write("dot.yaml", "files: [");
  laptop.write("~/.a", "edited\n");
  await sees({ path: "~/.a", version: 2 });
  expect((await stop()).stderr).toContain("dot.yaml");
});

test("--install writes a service that runs this dot, and undo removes it", async () => {
  const laptop = await machine();
  await laptop.ok("watch --install --dry-run");
  expect(laptop.tree()).toEqual({});

  const { changes } = await laptop.json("watch --install");
  expect(laptop.read(changes[0].path)).toContain(bin);
  await laptop.ok("undo");
  expect(laptop.exists(changes[0].path)).toBe(false);
});
