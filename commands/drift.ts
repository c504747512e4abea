import { command } from "../src/cli/command.js";
import { Flags, json, paths, preview, repo } from "../src/cli/flags.js";
import { driftText } from "../src/views/drift.js";
import { drift, editsOf } from "../src/workflows/inspect/drift.js";

export default command({
  group: "daily",
  summary: "Show what differs between disk and repos, and the cure.",
  description:
    "Each new version that it sees goes into the file's history. Exits 1 if anything drifted.",
  examples: [
    "dot drift",
    "dot drift ~/.config --all",
    "dot drift --all-hosts",
    "dot drift --quiet || echo drifted",
  ],
  args: { paths },
  flags: {
    all: Flags.boolean({ summary: "Show the files that are ok too." }),
    "all-hosts": Flags.boolean({ summary: "The other machines too, as last heard of." }),
    host: Flags.string({ summary: "Only this machine.", helpValue: "NAME" }),
    quiet: Flags.boolean({ char: "q", summary: "Print nothing; the exit code answers." }),
    repo,
    profile: preview,
    json,
  },
  async run({ args, flags, open }) {
    const session = await open({ profile: flags.profile });
    const selection = { paths: args.paths, repo: flags.repo };
    if (flags["all-hosts"] || flags.host !== undefined) {
      const { fleetDrift } = await import("../src/workflows/hosts/drift.js");
      const { fleetDriftOutput } = await import("../src/views/fleet-drift.js");
      const found = await fleetDrift(session, { ...selection, host: flags.host, all: flags.all });
      return fleetDriftOutput(found, flags.quiet);
    }
    const found = await drift(session, { ...selection, brief: !flags.all });
    const drifted = found.findings.filter(({ state }) => state !== "ok");
    const host = session.host.name;
    return {
      json: () => ({
        clean: drifted.length === 0,
        entries: (flags.all ? found.findings : drifted).map(({ path, state, repo, problem }) => ({
          host,
          path,
          state,
          repo,
          error: problem,
        })),
        repos: found.repos,
      }),
      text: async () =>
        flags.quiet ? "" : driftText(found, await editsOf(session, drifted), flags.all),
      exit: drifted.length > 0 ? 1 : 0,
    };
  },
});
