import { command } from "../src/cli/command.js";
import { changing, Flags, preview, repo } from "../src/cli/flags.js";
import { DotError } from "../src/model/errors.js";
import { FORMATS, formatOf, render } from "../src/views/report/formats.js";
import { writtenOutput } from "../src/views/report/written.js";
import { report } from "../src/workflows/inspect/report.js";
import { writeReport } from "../src/workflows/inspect/report-file.js";
import { Wanted } from "../src/workflows/session/wanted.js";

export default command({
  group: "inventory",
  summary: "Write the inventory as a table, JSON, CSV, Markdown or a web page.",
  description: "It holds names, states and hashes, and no file's content.",
  examples: [
    "dot report",
    "dot report --output inventory.csv",
    "dot report --all-hosts --output dotfiles.html",
    "dot report --repo work --format md",
  ],
  flags: {
    format: Flags.option({
      summary: "By default, what the extension of --output says, else table.",
      options: FORMATS,
    })(),
    output: Flags.string({ char: "o", summary: "Write it to this file.", helpValue: "FILE" }),
    "all-hosts": Flags.boolean({ summary: "Include the other machines." }),
    repo,
    profile: preview,
    ...changing,
  },
  async run({ flags, open }) {
    const file = flags.output === "-" || flags.output === "/dev/stdout" ? undefined : flags.output;
    const format =
      flags.format ?? (flags.json && formatOf(file) === "table" ? "json" : formatOf(file));
    if (flags.json && file === undefined && format !== "json") {
      throw new DotError(
        "usage",
        `--json and --format ${format} ask for different things`,
        "leave one of them out",
      );
    }
    const session = await open({ profile: flags.profile });
    const wanted = await Wanted.read(session);
    const found = await report(session, { wanted, repo: flags.repo, allHosts: flags["all-hosts"] });
    const text = await render(found, format, file !== undefined);
    if (file === undefined) return { text: () => text };

    // A preview records nothing, but the file that was asked for is still written.
    const writer = session.preview ? await open({ profile: null }) : session;
    const written = await writeReport(writer, wanted, file, Buffer.from(text));
    return writtenOutput(written, found.entries.length, writer.dryRun);
  },
});
