import { Flags } from "@oclif/core";
import { BaseCommand, type ExitCode } from "../src/cli/base-command.js";
import { dryRun } from "../src/cli/flags.js";
import { doctorOutput } from "../src/views/doctor.js";
import { doctor } from "../src/workflows/doctor/doctor.js";

export default class DoctorCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override summary = "Check the ledger, the repos, git and the age key.";
  static override description =
    "Each finding says how to fix it, and makes the exit code 1. --repair sets a damaged ledger aside, salvages what it can and rebuilds the rest from repos and disk; it changes none of your files.";
  static override examples = ["dot doctor", "dot doctor --repair"];
  static override flags = {
    repair: Flags.boolean({ summary: "Repair the ledger and the permissions of dot's own files." }),
    ledger: Flags.boolean({ summary: "Check only the ledger." }),
    "dry-run": dryRun,
  };

  async run(): Promise<ExitCode> {
    const { flags } = await this.parse(DoctorCommand);
    const { repair, ledger: ledgerOnly, "dry-run": dryRun } = flags;
    const diagnosis = await doctor(() => this.open({ profile: null }), {
      repair,
      ledgerOnly,
      dryRun,
    });
    return this.show(doctorOutput(diagnosis, dryRun));
  }
}
