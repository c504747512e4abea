import { mkdtempSync, realpathSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { environment } from "./machines.js";
import { replay } from "./transcript.js";

const directory = realpathSync(mkdtempSync(join(tmpdir(), "dot-demo-")));
replay("docs/tutorial.md", directory, (step) => process.stdout.write(step));

const { HOME } = environment(directory, "laptop");
console.log(`All of that happened in ${directory}; your own files were not touched.

Open the report:  ${join(directory, "laptop/fleet.html")}
Go on playing:    env -i HOME=${HOME} TERM="$TERM" PATH="${join(directory, "bin")}:$PATH" bash --norc
Tidy up:          rm -r ${directory}`);
