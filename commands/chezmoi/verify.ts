import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { recursive, types } from "../../src/cli/chezmoi/flags.js";
import { paths } from "../../src/cli/flags.js";
import { verify } from "../../src/workflows/chezmoi/verify.js";

export default class ChezmoiVerifyCommand extends ChezmoiCommand {
  static override summary = "Print nothing, and exit 1 if a target differs or a script is due.";
  static override examples = ["dot verify --exclude scripts"];
  static override args = { paths };
  static override flags = { ...types, recursive };

  protected async perform(): Promise<ExitCode> {
    const { args, flags } = await this.parse(ChezmoiVerifyCommand);
    const paths = await verify(...(await this.view({ records: true })), { ...flags, ...args });
    const clean = paths.length === 0;
    return this.show({ json: () => ({ clean, paths }), text: () => "", exit: clean ? 0 : 1 });
  }
}
