import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { Script } from "node:vm";
import { errorCode } from "../model/errors.js";
import type { AbsolutePath } from "../model/paths.js";

// All that depends on the JavaScript runtime, or on how dot was built and installed.

/** The build defines this. It is missing when the source runs as it is. */
declare const DOT_BUILD_ID: string | undefined;

/** Differs between builds, so that one build never uses what another has cached. */
export const BUILD_ID: string = typeof DOT_BUILD_ID === "string" ? DOT_BUILD_ID : "source";

export const RUNTIME_VERSION: string = process.version;

/** A file of dot's installation. This code runs two levels below it, in `src/` as in `dist/`. */
export function installedFile(...names: string[]): AbsolutePath {
  return resolve(import.meta.dirname, "../..", ...names) as AbsolutePath;
}

/** The program and arguments that start this installation of dot. */
export function ownCommand(): [program: string, script: AbsolutePath] {
  return [process.execPath, installedFile("bin/dot.js")];
}

/** Loads a module of the runtime at its first use, which keeps it out of every other start. */
export const builtinModule: typeof process.getBuiltinModule = process.getBuiltinModule;

/** Loads a native addon, and returns its path. Throws if it is missing or built for another Node. */
export function loadAddon(specifier: string): string {
  const require = createRequire(import.meta.filename);
  const path = require.resolve(specifier);
  require(path);
  return path;
}

/** V8's own budget, in Node 20 and in later versions. */
const DEFAULT_TIERING_BUDGETS = [1_800_000, 13_000_000];

/**
 * Loads WebAssembly that V8 will not optimise. Optimising takes longer than a whole run, and delays
 * the exit. The flag is put back afterwards, because the code cache is only valid for the old flags.
 */
export async function loadWithoutOptimising<T>(load: () => Promise<T>): Promise<T> {
  const { cachedDataVersionTag, setFlagsFromString } = builtinModule("node:v8");
  const tag = cachedDataVersionTag();
  setFlagsFromString("--wasm-tiering-budget=2000000000");
  try {
    return await load();
  } finally {
    for (const budget of DEFAULT_TIERING_BUDGETS) {
      if (cachedDataVersionTag() !== tag) setFlagsFromString(`--wasm-tiering-budget=${budget}`);
    }
  }
}

const TASK = Symbol.for("dot.task");
let taskRunner: Script | undefined;

/** Interrupts a synchronous task after `timeout` milliseconds, and then returns undefined. */
export function runWithTimeout<T>(timeout: number, task: () => T): { result: T } | undefined {
  // Only a script can have a timeout, and that also ends the functions that the script calls.
  const vm = builtinModule("node:vm");
  taskRunner ??= new vm.Script(`globalThis[Symbol.for("${TASK.description}")]()`);
  Reflect.set(globalThis, TASK, task);
  try {
    return { result: taskRunner.runInThisContext({ timeout }) };
  } catch (error) {
    if (errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT") return undefined;
    throw error;
  } finally {
    Reflect.set(globalThis, TASK, undefined);
  }
}

/** The milliseconds of processor time that dot has used. */
export function processorTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}
