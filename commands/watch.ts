import { command } from "../src/cli/command.js";
import { changing, Flags } from "../src/cli/flags.js";
import { resultOutput } from "../src/views/result.js";
import { terminal } from "../src/views/terminal.js";
import { watchJson, watchLine } from "../src/views/watch.js";
import { installWatch } from "../src/workflows/watch/service.js";
import { watch } from "../src/workflows/watch/watch.js";

export default command({
  group: "upkeep",
  summary: "Record each version of a managed file as it is written.",
  description:
    "It runs until it is stopped, and changes no file. With --json it prints one object a line.",
  examples: ["dot watch", "dot watch --install"],
  flags: {
    install: Flags.boolean({
      summary: "Write a systemd user unit, or a launchd agent, that runs it.",
    }),
    ...changing,
    "dry-run": { ...changing["dry-run"], dependsOn: ["install"] },
  },
  async run({ flags, open }) {
    if (flags.install) {
      const result = await installWatch(await open({ profile: null }));
      const output = resultOutput(result, flags["dry-run"], "It is installed already.");
      const next =
        flags["dry-run"] || output.exit === 1
          ? ""
          : `\nStart it, now and at every login:\n  ${result.start}`;
      return { ...output, text: async () => `${await output.text()}${next}` };
    }
    const stop = new AbortController();
    for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
    for await (const event of watch(() => open({ profile: null }), stop.signal)) {
      terminal.print(flags.json ? watchJson(event) : watchLine(event));
    }
    return { text: () => "" };
  },
});
