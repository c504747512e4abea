import { test } from "vitest";
import { injectEachFault } from "../../support/fault-injection.js";
import { machine } from "../../support/machine.js";

const PATIENT = { timeout: 0 };

async function withParts() {
  const laptop = await machine({ "~/a.json": '{ "own": 1, "k": 1 }\n', "~/.rc": "distro\n" });
  const manifest = "files:\n  a.json: { part: keys }\n  .rc: { part: block }\n";
  laptop.repo = await laptop.addRepo("dots", {
    "dot.yaml": manifest,
    "a.json": '{"k":2}',
    ".rc": "mine\n",
  });
  return laptop;
}

test("apply of keys and a block: a fault or a kill loses nothing", PATIENT, async () => {
  await injectEachFault(await withParts(), "apply --force");
});

test("save of keys and a block: a fault or a kill loses nothing", PATIENT, async () => {
  const laptop = await withParts();
  await laptop.ok("apply --force");
  laptop.write("~/a.json", '{ "own": 2, "k": 3 }\n');
  laptop.write("~/.rc", laptop.read("~/.rc").replace("mine", "edited"));
  await injectEachFault(laptop, "save");
});
