import { availableParallelism, cpus, type } from "node:os";
import { parseArgs } from "node:util";
import { removeHomes } from "./home.js";
import { installPeers } from "./peers.js";
import { HEADER, line } from "./results.js";
import type { Rows, Scale } from "./suite.js";
import { apply } from "./suites/apply.js";
import { chezmoi } from "./suites/chezmoi.js";
import { templates } from "./suites/chezmoi-repo.js";
import { downloads, drift, peers } from "./suites/drift.js";
import { hosts } from "./suites/hosts.js";
import { growth, versions } from "./suites/ledger.js";
import { scale } from "./suites/scale.js";
import { startup } from "./suites/startup.js";
import { memory, text } from "./suites/text.js";

const SUITES: Record<string, (scale: Scale, homes: readonly string[]) => Rows> = {
  chezmoi,
  templates,
  apply,
  scale,
  drift,
  downloads,
  peers,
  versions,
  growth,
  hosts,
  text,
  memory,
  startup,
};

const USAGE = `usage: npm run bench -- [--smoke] [--node] [--chezmoi-home <directory>]… [${Object.keys(SUITES).join("] [")}]

Prints a Markdown table. Without a name, every suite runs.
--node measures the npm package in place of the executable.
--chezmoi-home gives the suite "templates" a real repo in place of the generated one. The directory is
  copied to be a home: it holds .local/share/chezmoi and, if that needs one, .config/chezmoi.
  The repo is applied, so its scripts and externals must be harmless.
--smoke uses a hundredth of each size and one round: it shows only that the benchmark works.`;

const { values, positionals } = parseArgs({
  strict: false,
  options: { "chezmoi-home": { type: "string", multiple: true } },
});
const { smoke, node, "chezmoi-home": homes = [], ...otherFlags } = values;
if (
  Object.keys(otherFlags).length > 0 ||
  !positionals.every((name) => Object.hasOwn(SUITES, name))
) {
  console.error(USAGE);
  process.exit(values.help ? 0 : 2);
}

const sizes: Scale = {
  size: (full) => (smoke ? full / 100 : full),
  rounds: (full) => (smoke ? 1 : full),
};

// Leave by way of `exit`, which removes the scratch homes.
process.on("SIGINT", () => process.exit(130));

installPeers();
console.log(HEADER);
const overBound: string[] = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) {
  for await (const row of SUITES[name]?.(sizes, homes.map(String)) ?? []) {
    console.log(line(row));
    if (row.isOverBound) overBound.push(row.work);
  }
  removeHomes();
}

const machine = `${type()}, ${availableParallelism()} cores of ${cpus()[0]?.model}`;
const build = `${node ? "The npm package" : "The executable"}, and Node ${process.version}`;
const seconds = Math.round(process.uptime());
console.log(
  `\nMedians of whole processes, taking turns. ${build}, on ${machine}; ${seconds} s in all.`,
);
if (!smoke) for (const work of overBound) console.log(`Over its bound: ${work}`);
