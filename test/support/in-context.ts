import { realProcess, runInContext } from "../../src/system/process-context.js";

/** Calls a function of dot's with the home and the environment of a test's machine. */
export function onMachine(host, work) {
  const context = { ...realProcess(), env: host.env, cwd: () => host.home };
  return runInContext(context, async () => work());
}
