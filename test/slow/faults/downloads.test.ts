import { test } from "vitest";
import { serve, tarGz } from "../../support/downloads.js";
import { injectEachFault } from "../../support/fault-injection.js";
import { machine } from "../../support/machine.js";

test("upgrade: a fault or a kill at any effect loses nothing", { timeout: 0 }, async () => {
  const version = (text) => tarGz({ a: text.repeat(300), "lib/b": text });
  const server = await serve({ "/z.tgz": version("1") });
  const laptop = await machine();
  const manifest = `files: { .z: { archive: "${server.url("/z.tgz")}" } }`;
  await laptop.addRepo("dots", { "dot.yaml": manifest }, "--trust");
  await laptop.ok("apply");
  server.set("/z.tgz", version("2"));
  await injectEachFault(laptop, "upgrade");
});
