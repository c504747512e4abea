// Rewrites what is generated: the command reference, and the output in the README's transcript.
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { replay, timeless } from "../demo/transcript.js";
import { reference } from "./reference.js";
import { root } from "./root.js";

writeFileSync(join(root, "docs/commands.md"), await reference());

const readme = join(root, "README.md");
const directory = realpathSync(mkdtempSync(join(tmpdir(), "dot-docs-")));
const before = readFileSync(readme, "utf8");
const after = replay(before, directory);
if (timeless(after) !== timeless(before)) writeFileSync(readme, after);
rmSync(directory, { recursive: true });
