import { test } from "vitest";
import { injectEachFault } from "../../support/fault-injection.js";
import { machine } from "../../support/machine.js";

test("apply of keys and a block: a fault or a kill at any effect loses nothing", {
  timeout: 0,
}, async () => {
  const laptop = await machine({ "~/a.json": '{ "own": 1, "k": 1 }\n', "~/.rc": "distro\n" });
  const manifest = "files:\n  a.json: { part: keys }\n  .rc: { part: block }\n";
  laptop.repo = await laptop.addRepo("dots", {
    "dot.yaml": manifest,
    "a.json": '{"k":2}',
    ".rc": "mine\n",
  });
  await injectEachFault(laptop, "apply --force");
});
