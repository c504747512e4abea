import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { findCommand } from "../../bin/find-command.js";
import { main } from "../../src/cli/main.js";
import { Context } from "../../src/engine/context.js";
import { realProcess, runInContext } from "../../src/system/process-context.js";

const COMMANDS = import.meta.glob("../../commands/**/*.ts", { import: "default" });
const loaderFor = (file) => COMMANDS[`../../commands/${file}.ts`];

let isRunning = false;

/** Help and other tools' commands go through oclif, which loads the build. Two runs cannot overlap. */
export function canRunInProcess(argv, env) {
  const needsOwnNode = "NODE_OPTIONS" in env || env.TZ !== process.env.TZ;
  return !isRunning && !needsOwnNode && findCommand(argv, loaderFor) !== undefined;
}

/** Runs dot from its source, in this process. Only the context differs from a real run. */
export async function runInProcess(argv, { env, cwd, input }) {
  isRunning = true;
  const directory = fs.mkdtempSync(join(tmpdir(), "dot-stdio-"));
  const file = (name) => join(directory, name);
  fs.writeFileSync(file("stdin"), input);
  const stdio = {
    stdin: fs.openSync(file("stdin"), "r"),
    stdout: fs.openSync(file("stdout"), "a"),
    stderr: fs.openSync(file("stderr"), "a"),
  };
  try {
    const found = findCommand(argv, loaderFor);
    const exit = await main(
      { id: found.id, command: await loaderFor(found.file)() },
      {
        argv,
        env,
        stdio,
        umask: process.umask(),
        cwd: () => fs.realpathSync(cwd),
        openStdin: () => Readable.from([Buffer.from(input)]),
      },
    );
    const bytes = fs.readFileSync(file("stdout"));
    return {
      exit,
      signal: null,
      bytes,
      stdout: bytes.toString(),
      stderr: fs.readFileSync(file("stderr"), "utf8"),
    };
  } finally {
    for (const descriptor of Object.values(stdio)) fs.closeSync(descriptor);
    fs.rmSync(directory, { recursive: true });
    isRunning = false;
  }
}

/** Opens the context that a command on this machine would get, for a test of the engine itself. */
export function withContext({ env, home }, work) {
  const reporter = { warn() {}, note() {}, progress() {} };
  return runInContext({ ...realProcess(), env, cwd: () => home }, async () => {
    const context = await Context.open({
      command: "test",
      commandLine: "test",
      dryRun: false,
      reporter,
    });
    try {
      return await work(context);
    } finally {
      context.close();
    }
  });
}
