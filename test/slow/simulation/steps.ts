import { tally } from "../../support/effort.js";
import {
  changeMode,
  changeModeBesideEdit,
  deleteSources,
  edit,
  editManifest,
  editOnTwoHosts,
  track,
} from "./edits.js";
import { addHook, breakFilter, hasFault, loseNetwork, repair } from "./faults.js";
import { cloneAgain, commit, fetch, pull, purge, push } from "./git-steps.js";
import { settle, settleAll } from "./settle.js";

const dot = (line) => (world, host) => world.dot(host, line);

/** A hook only shows its effect when there is something to commit. */
const failingHook = (name, body) => async (world, host) => {
  await addHook(world, host, name, body);
  await edit(world, host);
  await world.dot(host, "sync --save");
};

/** A filtered file changes on the host whose clean fails, or on its way to one whose smudge does. */
const failingFilter = (direction) => async (world, host) => {
  await breakFilter(world, host, direction);
  const others = world.hosts.filter((each) => each !== host);
  const author = direction === "clean" ? host : world.random.pick(others);
  await edit(world, author, ".filtered");
  await world.dot(author, "sync --save");
  await world.dot(host, "sync");
};

async function mendOneHost(world) {
  const host = world.random.pick(world.hosts.filter(hasFault));
  return host ? repair(world, host) : false;
}

/** Homes can only be compared once every host is at rest, which seldom happens by chance. */
async function mendAndSettleAll(world) {
  for (const host of world.hosts) await repair(world, host);
  await settleAll(world, 3);
}

/** Name, weight, what it does, and the fault that a run needs for it. False means "not possible". */
const STEPS = [
  ["edit", 8, edit],
  ["edit the manifest", 2, editManifest],
  ["track", 2, track],
  ["change a mode", 4, changeMode],
  ["save", 2, dot("save")],
  ["sync", 4, dot("sync")],
  ["sync --save", 4, dot("sync --save")],
  ["settle one host", 3, settle],
  ["settle all hosts", 1, (world) => settleAll(world, 2)],
  ["fix and settle all hosts", 3, mendAndSettleAll],
  ["fix", 3, mendOneHost],
  ["overlapping edits", 3, (...who) => editOnTwoHosts(...who, "at the end"), "conflicts"],
  ["far-apart edits", 2, (...who) => editOnTwoHosts(...who, "at the top"), "conflicts"],
  ["change a mode beside an edit", 3, changeModeBesideEdit, "conflicts"],
  ["delete sources", 3, deleteSources, "deleted source"],
  ["git commit", 2, commit, "git by hand"],
  ["git fetch", 2, fetch, "git by hand"],
  ["git pull", 2, pull, "git by hand"],
  ["git push", 2, push, "git by hand"],
  ["purge", 3, purge, "purge"],
  ["clone again", 3, cloneAgain, "deleted repo"],
  ["failing pre-commit", 2, failingHook("pre-commit", "exit 1"), "commit hook"],
  [
    "stashing pre-commit",
    2,
    failingHook("pre-commit", "git stash --keep-index; exit 1"),
    "stash hook",
  ],
  ["failing pre-push", 2, failingHook("pre-push", "exit 1"), "push hook"],
  ["failing smudge", 2, failingFilter("smudge"), "smudge"],
  ["failing clean", 2, failingFilter("clean"), "clean"],
  ["lose the network", 3, loseNetwork, "network"],
].map(([name, weight, run, fault]) => ({ name, weight, run, fault }));

/** These are part of how the hosts are set up, and so have no step. */
const SET_UP_FAULTS = ["untracked cache", "missing filter"];
const FAULTS = [...new Set([...SET_UP_FAULTS, ...STEPS.flatMap(({ fault }) => fault ?? [])])];

/** One early failure hides all later ones, so a run has only some kinds of fault. */
export function drawFaults(random) {
  return FAULTS.filter((kind) => random.chance(kind === "conflicts" ? 0.6 : 0.3));
}

export function chosenFaults() {
  const kinds = process.env.DOT_TEST_FAULTS?.split(",").filter(Boolean);
  const unknown = kinds?.find((kind) => !FAULTS.includes(kind));
  if (unknown) throw new Error(`DOT_TEST_FAULTS: "${unknown}" is none of ${FAULTS.join(", ")}`);
  return kinds;
}

export async function takeStep(world, number) {
  const possible = STEPS.filter(
    ({ name, fault }) =>
      !world.layout.lacks.includes(name) && (!fault || world.faults.includes(fault)),
  );
  const { name, run } = world.random.weighted(possible);
  world.log.push(`Step ${number}: ${name}`);
  const result = await run(world, world.random.pick(world.hosts));
  if (result === false) world.log.push("  not possible now");
  else tally(`simulation step: ${name}`);
}
