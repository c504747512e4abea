import { command } from "../src/cli/command.js";
import { changing, Flags } from "../src/cli/flags.js";
import { parseCutoff } from "../src/model/moment.js";
import { collectedText, forgottenText } from "../src/views/gc.js";
import { gc } from "../src/workflows/upkeep/gc.js";

const KEEP = 10;
const AGE = "90d";

export default command({
  group: "upkeep",
  summary: "Thin old versions, or purge one file from the ledger.",
  description:
    "A version or an operation goes only if it is both old and not among the newest. Whatever a base or a remaining undo needs is kept. Neither thinning nor --forget can be undone.",
  examples: ["dot gc", "dot gc --older-than 30d --keep 3 --dry-run", "dot gc --forget ~/.netrc"],
  flags: {
    keep: Flags.integer({
      summary: `How many versions of each file, and operations, always stay; by default ${KEEP}.`,
      min: 1,
      helpValue: "N",
    }),
    "older-than": Flags.string({
      summary: `An age such as 30d or 6mo, or a date; by default ${AGE}.`,
      helpValue: "AGE",
    }),
    forget: Flags.string({
      summary: "Purge every version of this file or directory instead, for good.",
      multiple: true,
      exclusive: ["keep", "older-than"],
      helpValue: "FILE",
    }),
    ...changing,
  },
  async run({ flags, open }) {
    const before = parseCutoff(flags["older-than"] ?? AGE, Date.now());
    const retention = { keep: flags.keep ?? KEEP, before };
    const session = await open({ profile: null });
    if (flags.forget) {
      const { forget } = await import("../src/workflows/upkeep/forget.js");
      const forgotten = await forget(session, flags.forget);
      return { json: () => forgotten, text: () => forgottenText(forgotten, session.dryRun) };
    }
    const collected = await gc(session, retention);
    return { json: () => collected, text: () => collectedText(collected, session.dryRun) };
  },
});
