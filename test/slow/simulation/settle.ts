import { basename } from "node:path";
import { tally } from "../../support/effort.js";
import { repair } from "./faults.js";
import { filesIn, MANIFEST, markersIn, onlyIn, plainName } from "./files.js";
import { broken } from "./invariants.js";

/** The ways to settle a conflict, and the side that each one takes. */
const SIDES = {
  merge: "both",
  "save --force": "local",
  "apply --force": "remote",
  "sync --prefer local": "local",
  "sync --prefer remote": "remote",
};
const HINTED_SYNCS = ["sync --follow-rewrite", "sync --allow-deletions"];
const MOST_ROUNDS = 8;

const pathsIn = ({ entries }, state) =>
  entries.filter((entry) => entry.state === state).map(({ path }) => path);

/** The files in which both a host and the remote have something that the other lacks. */
function contested({ tip }, host) {
  const [home, sources] = [filesIn(host), filesIn(host.repo)];
  const differs = (one, other, name) => !(name in one) || onlyIn(one, other, [name]).length > 0;
  return Object.keys({ ...sources, ...tip.files }).filter((name) =>
    [sources, { ...sources, ...home }].some(
      (local) => differs(local, tip.files, name) && differs(tip.files, local, name),
    ),
  );
}

async function settleConflicts(world, host, command, paths) {
  const isSync = command.startsWith("sync");
  const names = [
    ...paths.map((path) => plainName(basename(path))),
    ...(isSync ? contested(world, host) : []),
  ];
  world.intent.chose(SIDES[command], names, host, world.tip.files);
  // A variable has one value, so even the editor that keeps both sides drops one there.
  if (command === "merge" && names.includes(MANIFEST)) {
    for (const side of ["local", "remote"])
      world.intent.chose(side, [MANIFEST], host, world.tip.files);
  }
  await world.dot(host, isSync ? command : `${command} ${paths.join(" ")}`);
  tally(`simulation command: ${command}`);
}

async function clean(world, host, paths) {
  const home = filesIn(host);
  for (const path of paths) world.intent.giveUp(markersIn(home[basename(path)]));
  const { exit } = await world.dot(host, `clean ${paths.join(" ")}`);
  if (exit !== 0) await world.dot(host, "clean --force");
  tally("simulation command: clean");
}

/** Syncs, and does what dot then suggests. */
export async function settle(world, host) {
  let { output, exit } = await world.dot(host, "sync --save");
  for (const command of HINTED_SYNCS) {
    if (!output.includes(`dot ${command}`)) continue;
    ({ output, exit } = await world.dot(host, command));
    tally(`simulation command: ${command}`);
  }
  if (exit === 0 && output.includes("No drift")) return;

  const report = await world.drift(host);
  const [conflicts, leftovers] = [pathsIn(report, "conflict"), pathsIn(report, "leftover")];
  const commands = Object.keys(SIDES).filter(
    (command) => conflicts.length > 0 || (command.startsWith("sync") && output.includes(command)),
  );
  if (leftovers.length > 0) await clean(world, host, leftovers);
  if (commands.length > 0)
    await settleConflicts(world, host, world.random.pick(commands), conflicts);
  const missing = pathsIn(report, "missing");
  if (missing.length > 0) await world.dot(host, `apply ${missing.join(" ")}`);
}

/** Hosts settle in turn until all agree, or the turns run out. */
export async function settleAll(world, rounds) {
  for (let turn = 0; turn < rounds * world.hosts.length; turn++) {
    world.agrees = false;
    await settle(world, world.hosts[turn % world.hosts.length]);
    if (world.agrees) return;
  }
}

export async function converge(world) {
  world.isEnding = true;
  world.log.push("The end: every fault is repaired, and every host settles");
  for (const host of world.hosts) await repair(world, host);
  await settleAll(world, MOST_ROUNDS);
  if (!world.agrees) broken("all hosts converge", `not within ${MOST_ROUNDS} rounds`);
}
