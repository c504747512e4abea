import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { parseCutoff } from "../src/model/version-spec.js";
import { collectedText, forgottenText } from "../src/views/gc.js";
import { gc } from "../src/workflows/gc/gc.js";

const KEEP = 10;
const AGE = "90d";

export default class GcCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Thin old versions, or purge one file from the ledger.";
  static override description =
    "A version or an operation goes only if it is both old and not among the newest. Whatever a base or a remaining undo needs is kept. Neither thinning nor --forget can be undone.";
  static override examples = [
    "dot gc",
    "dot gc --older-than 30d --keep 3 --dry-run",
    "dot gc --forget ~/.netrc",
  ];
  static override flags = {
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
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(GcCommand);
    const before = parseCutoff(flags["older-than"] ?? AGE, Date.now());
    const retention = { keep: flags.keep ?? KEEP, before };
    const context = await this.open({ profile: null });
    if (flags.forget) {
      const { forget } = await import("../src/workflows/gc/forget.js");
      const forgotten = await forget(context, flags.forget);
      return this.show({
        json: () => forgotten,
        text: () => forgottenText(forgotten, context.dryRun),
      });
    }
    const collected = await gc(context, retention);
    return this.show({
      json: () => collected,
      text: () => collectedText(collected, context.dryRun),
    });
  }
}
