import type { Git } from "../git/git.js";
import { quoteFailure } from "../git/messages.js";
import { readObjects } from "../git/objects.js";
import { type Problem, toProblem } from "../model/errors.js";
import type { HostState } from "../model/host-state.js";
import { MIB } from "../model/limits.js";
import {
  decodeStates,
  encodeStates,
  HOST_ID,
  invalidState,
  MAX_STATE_SIZE,
  stateTooLarge,
} from "./state-format.js";

/**
 * Each host owns the ref `<id>` here: a commit without parents that holds `state.json`. A further
 * repo of that host on the same remote has `<id>.<key>`, a name that older versions pass over.
 */
const HOSTS = "refs/dot/hosts/";
/** A local ref for the state that this checkout last tried to publish. */
const OFFERED = "refs/dot/offered";
const FILE = "state.json";
const BATCH_SIZE = 256 * MIB;

export const STATES_REFSPEC = `+${HOSTS}*:${HOSTS}*`;

/** A state's commit does not name the user. */
const NOBODY = {
  GIT_AUTHOR_NAME: "dot",
  GIT_AUTHOR_EMAIL: "",
  GIT_COMMITTER_NAME: "dot",
  GIT_COMMITTER_EMAIL: "",
};

export interface StateRef {
  /** The last part of the ref's name. */
  readonly name: string;
  readonly host: string;
  readonly object: string;
}

export interface StateRefs {
  /** The refs as of the last fetch. */
  readonly published: readonly StateRef[];
  readonly offered: string | undefined;
}

export type ReadState = StateRef &
  (
    | { readonly type: "valid"; readonly state: HostState }
    | { readonly type: "invalid"; readonly problem: Problem }
  );

export function listStateRefs(git: Git): StateRefs {
  const refs = git
    .lines(["for-each-ref", "--format=%(objectname) %(refname)", HOSTS, OFFERED])
    .map((line) => line.split(" "));
  return {
    published: refs
      .filter(([, ref]) => ref?.startsWith(HOSTS))
      .map(([object = "", ref = ""]) => ({ name: ref.slice(HOSTS.length), object }))
      .map((ref) => ({ ...ref, host: ref.name.replace(/\.[0-9a-f]{16}$/, "") }))
      .filter(({ host }) => HOST_ID.test(host)),
    offered: refs.find(([, ref]) => ref === OFFERED)?.[0],
  };
}

/**
 * Reads the states. One process gets the sizes, so that nothing too large is read; then one reads
 * each 256 MiB.
 */
export function* readStates(git: Git, refs: readonly StateRef[]): Generator<ReadState> {
  if (refs.length === 0) return;
  const input = `${refs.map(stateFile).join("\n")}\n`;
  const sizes = git.run(["cat-file", "--batch-check"], { input }).split("\n");
  let batch: StateRef[] = [];
  let total = 0;
  for (const [index, ref] of refs.entries()) {
    const [, type, size] = sizes[index]?.split(" ") ?? [];
    if (type !== "blob") {
      yield {
        ...ref,
        type: "invalid",
        problem: invalidState(HOSTS + ref.name, `it holds no ${FILE}`),
      };
    } else if (Number(size) > MAX_STATE_SIZE) {
      yield { ...ref, type: "invalid", problem: stateTooLarge(HOSTS + ref.name) };
    } else {
      batch.push(ref);
      total += Number(size);
    }
    if (total > BATCH_SIZE) {
      yield* readBatch(git, batch);
      [batch, total] = [[], 0];
    }
  }
  yield* readBatch(git, batch);
}

function* readBatch(git: Git, refs: readonly StateRef[]): Generator<ReadState> {
  const files = readObjects(git, refs.map(stateFile));
  for (const [index, ref] of refs.entries()) yield decodeRef(ref, files[index] ?? Buffer.alloc(0));
}

function stateFile({ object }: StateRef): string {
  return `${object}:${FILE}`;
}

function decodeRef(ref: StateRef, bytes: Buffer): ReadState {
  const origin = HOSTS + ref.name;
  try {
    const [state, ...more] = decodeStates(bytes, origin);
    if (state?.host.id === ref.host && more.length === 0) return { ...ref, type: "valid", state };
    return {
      ...ref,
      type: "invalid",
      problem: invalidState(origin, "it is not the state of that host alone"),
    };
  } catch (error) {
    return { ...ref, type: "invalid", problem: toProblem(error) };
  }
}

/** Stores a state in the checkout, ready for `pushStates`. */
export function writeStateCommit(git: Git, state: HostState): string {
  const blob = git.run(["hash-object", "-w", "--stdin"], { input: encodeStates([state]) });
  const tree = git.run(["mktree"], { input: `100644 blob ${blob}\t${FILE}\n` });
  const object = git.run(["commit-tree", "--no-gpg-sign", "-m", "Host state", tree], {
    env: NOBODY,
  });
  git.run(["update-ref", OFFERED, object]);
  return object;
}

/**
 * Replaces and deletes hosts' refs in one push, and returns git's error if that failed. These refs
 * have no history to lose, and the hooks that guard branches are not run for them.
 */
export async function pushStates(
  git: Git,
  remote: string,
  replace: readonly Pick<StateRef, "name" | "object">[],
  remove: readonly StateRef[],
): Promise<string | undefined> {
  const exit = await git.asUser([
    ...["push", "--quiet", "--no-verify", "--no-follow-tags", "--recurse-submodules=no"],
    ...["--", remote],
    ...replace.map(({ name, object }) => `+${object}:${HOSTS}${name}`),
    ...remove.map(({ name }) => `:${HOSTS}${name}`),
  ]);
  return exit.ok ? undefined : quoteFailure(exit);
}
