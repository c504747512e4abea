import * as v from "valibot";
import { DotError } from "../model/errors.js";
import { type HostState, SHARED_STATES } from "../model/host-state.js";
import { MIB } from "../model/limits.js";
import { asPath } from "../model/paths.js";
import { METHODS } from "../model/repo.js";
import { STEP_STATES } from "../model/setup.js";
import { decodeText } from "../text/encoding.js";

const VERSION = 1;

/** This is enough for a repo of 100,000 files. */
export const MAX_STATE_SIZE = 32 * MIB;
export const MAX_SHARED_EVENTS = 2000;
export const HOST_ID = /^[0-9A-Za-z][\w-]{0,63}$/;
export const HOST_NAME = /^[^\p{C}]{1,100}$/u;

const LAST_DATE = Date.UTC(9999, 0);

const matching = (pattern: RegExp, what: string): v.GenericSchema<string> =>
  v.pipe(v.string(), v.regex(pattern, `is not ${what}`));
const upTo = (limit: number): v.GenericSchema<number> =>
  v.pipe(v.number(), v.safeInteger(), v.minValue(0), v.maxValue(limit));

const Name = matching(HOST_NAME, "a name");
const Word = matching(/^[a-z][a-z :-]{0,31}$/, "a word");
const Count = upTo(Number.MAX_SAFE_INTEGER);
const Time = upTo(LAST_DATE);
const Target = v.pipe(
  matching(/^(?!.*\/\.\.(?:\/|$))~?\/[^\0]{1,4096}$/s, "a path"),
  v.transform(asPath),
);
const Source = matching(/^(?!\/|(?:.*\/)?\.\.(?:\/|$))[^\0]{1,4096}$/s, "a path in a repo");

const content = {
  hash: v.nullable(matching(/^[0-9a-f]{16}$/, "a hash")),
  size: v.nullable(Count),
  mode: v.nullable(upTo(0o7777)),
};

const State: v.GenericSchema<unknown, HostState> = v.object({
  host: v.object({ id: matching(HOST_ID, "a host id"), name: Name, os: Name }),
  repo: Name,
  place: v.optional(v.pipe(v.string(), v.maxLength(5000))),
  profile: Name,
  sequence: Count,
  at: Time,
  commit: v.nullable(matching(/^(?:[0-9a-f]{40}|[0-9a-f]{64})$/, "a commit id")),
  orphans: Count,
  entries: v.pipe(
    v.array(
      v.object({
        path: Target,
        state: v.picklist(SHARED_STATES, "is not a state"),
        source: v.nullable(Source),
        kind: v.nullable(Word),
        method: v.nullable(v.picklist(METHODS, "is not a method")),
        ...content,
      }),
    ),
    v.check(
      (entries) => new Set(entries.map(({ path }) => path)).size === entries.length,
      "names a path twice",
    ),
  ),
  events: v.pipe(
    v.array(v.object({ path: Target, at: Time, event: Word, ...content })),
    v.maxLength(MAX_SHARED_EVENTS, "is too long"),
  ),
  packages: v.array(
    v.object({ manager: Name, at: Time, names: v.array(matching(/^[^\p{C}]{1,300}$/u, "a name")) }),
  ),
  setup: v.optional(
    v.array(v.object({ name: Name, state: v.picklist(STEP_STATES, "is not a step's state") })),
  ),
});

const Versioned = v.object({ version: v.number() });
const Document = v.object({ version: v.literal(VERSION), states: v.array(State) });

/**
 * Encodes states. A ref holds one state and an exported file holds one for each repo, in the same
 * format.
 */
export function encodeStates(states: readonly HostState[]): string {
  return `${JSON.stringify({ version: VERSION, states })}\n`;
}

/**
 * Parses and validates what another host wrote. All such data passes through here. `origin` names
 * it in an error.
 */
export function decodeStates(bytes: Buffer, origin: string): HostState[] {
  if (bytes.length > MAX_STATE_SIZE) throw stateTooLarge(origin);
  const data = parseJson(decodeText(bytes).text, origin);
  if (v.is(Versioned, data) && data.version > VERSION) {
    throw new DotError(
      "host-state",
      `${origin} is a host state of version ${data.version}, and this dot reads ${VERSION}`,
      "upgrade dot on this host",
    );
  }
  const result = v.safeParse(Document, data, { abortEarly: true, message: "is missing or wrong" });
  if (result.success) return result.output.states;
  const [issue] = result.issues;
  throw invalidState(origin, `${v.getDotPath(issue) ?? "its content"} ${issue.message}`);
}

export function stateTooLarge(origin: string): DotError {
  return invalidState(origin, `it is larger than ${MAX_STATE_SIZE / MIB} MiB`);
}

export function invalidState(origin: string, reason: string): DotError {
  return new DotError(
    "host-state",
    `${origin} is not a valid host state: ${reason}`,
    "make it again on that host, with `dot sync` or `dot hosts export`",
  );
}

function parseJson(text: string, origin: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw invalidState(origin, "it is not JSON");
  }
}
