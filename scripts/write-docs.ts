// Rewrites what is generated: the command reference, and the output in the README and the tutorial.
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { PLAYED_PAGES, replay, timeless } from "../demo/transcript.js";
import { reference } from "./reference.js";
import { root } from "./root.js";

writeFileSync(join(root, "docs/commands.md"), await reference());

for (const page of PLAYED_PAGES) {
  const file = join(root, page);
  const directory = realpathSync(mkdtempSync(join(tmpdir(), "dot-docs-")));
  const played = replay(page, directory);
  if (timeless(played) !== timeless(readFileSync(file, "utf8"))) writeFileSync(file, played);
  rmSync(directory, { recursive: true });
}
