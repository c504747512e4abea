/** What is known about a program that failed. */
interface Failure {
  readonly stderr: string;
  readonly status: number | null;
  readonly timedOut: boolean;
}

const MAX_QUOTED_LINES = 8;

/** git adds these to every failure of ssh or of a push. They name no cause. */
const BOILERPLATE =
  /^(?:fatal: Could not read from remote repository\.|Please make sure you have the correct access rights|and the repository exists\.|error: failed to push some refs.*|Cloning into .*|hint:.*|remote:|@+)$/;

const PROGRESS =
  /^(?:remote: )?(?:[^:]+: +\d+% \(\d+\/\d+\)|[^:]+: \d+(?:, \p{L}+\.\s*$|\s*\r$)|Total \d+ \(|Delta compression using)/u;

export const TIMEOUT_HINT =
  "run it on a terminal, where prompts can be answered; DOT_GIT_TIMEOUT=<seconds> waits longer";

/** dot asks git for its progress only to tell a slow step from one that hangs. */
export function isProgress(line: string): boolean {
  return PROGRESS.test(line);
}

/** Why a program failed, in its own words and in those of the hooks and helpers that it ran. */
export function quoteFailure({ stderr, status, timedOut }: Failure): string {
  const lines = stderr
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter((line) => line !== "" && !BOILERPLATE.test(line))
    .map((line) => line.replace(/^(?:fatal|error): /, ""));
  const quoted = [...new Set(lines)].slice(-MAX_QUOTED_LINES);
  if (timedOut) quoted.push("there was no answer in time, so dot gave up");
  if (quoted.length > 0) return withoutCredentials(quoted.join("\n"));
  return status === null ? "it was ended by a signal" : `it ended with status ${status}`;
}

export function withoutCredentials(text: string): string {
  return text.replace(/(https?:\/\/)[^/\s]*@/gi, "$1").replace(/(:\/\/[^/\s:@]*):[^/\s]*@/g, "$1@");
}
