// Rewrites what is generated: the command reference, and the output in the README's transcript.
import { mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { replay } from "../demo/transcript.js";
import { reference } from "./reference.js";
import { root } from "./root.js";

writeFileSync(join(root, "docs/commands.md"), reference());

const readme = join(root, "README.md");
const directory = realpathSync(mkdtempSync(join(tmpdir(), "dot-docs-")));
writeFileSync(readme, replay(readFileSync(readme, "utf8"), directory));
rmSync(directory, { recursive: true });
