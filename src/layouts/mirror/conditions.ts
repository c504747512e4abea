import { DotError, type Problem, toProblem } from "../../model/errors.js";
import { lastLine } from "../../text/lines.js";
import type { Shell } from "../layout.js";
import type { Condition } from "./rules.js";

/** A problem, where the condition could not be evaluated. */
export type ConditionResult = boolean | Problem;

/** From here up, bash reports a command that it could not find or run, or that was killed. */
const CANNOT_RUN = 126;
/** Bash's status for bad syntax. Other programs use it too, so it counts only with bash's message. */
const MISUSE = 2;

const WHEN_HINT =
  "fix it with `dot edit`; a `when` reads like `os == 'linux' and env.DISPLAY is defined`";

/** Evaluates `when`, `apply_if` and `save_if`, each at most once. */
export class Conditions {
  readonly #verdicts = new Map<Condition, ConditionResult>();

  constructor(
    private readonly shell: Shell,
    private readonly holds: (condition: Condition) => boolean,
  ) {}

  /** The outermost condition comes first, so that no command runs below a `when` that is false. */
  wanted(conditions: readonly Condition[]): ConditionResult {
    for (const condition of conditions) {
      if (condition.type === "save_if") continue;
      const verdict = this.#verdicts.get(condition) ?? this.#evaluate(condition);
      this.#verdicts.set(condition, verdict);
      if (verdict !== true) return verdict;
    }
    return true;
  }

  maySave(conditions: readonly Condition[]): (() => boolean) | undefined {
    if (!conditions.some(({ type }) => type === "save_if")) return undefined;
    return () => conditions.every((each) => each.type !== "save_if" || this.#succeeds(each));
  }

  #evaluate(condition: Condition): ConditionResult {
    try {
      return condition.type === "when" ? this.holds(condition) : this.#succeeds(condition);
    } catch (error) {
      const problem = toProblem(error);
      const isMistyped = problem.code === "template" && !problem.hint.startsWith("did you mean");
      return isMistyped ? { ...problem, hint: WHEN_HINT } : problem;
    }
  }

  #succeeds({ key, type, text }: Condition): boolean {
    const { status, stderr } = this.shell.run(text);
    const complaint = status === MISUSE ? /^bash: .*/m.exec(stderr)?.[0] : undefined;
    if (status < CANNOT_RUN && !complaint) return status === 0;
    const said = complaint ?? lastLine(stderr);
    throw new DotError(
      "condition",
      `the ${type} of ${key} could not run: ${said || `exit ${status}`}`,
      "fix it with `dot edit`; to test for a program, write `command -v <name>`",
    );
  }
}
