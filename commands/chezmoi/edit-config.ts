import type { ExitCode } from "../../src/cli/base-command.js";
import { ChezmoiCommand } from "../../src/cli/chezmoi/command.js";
import { openEditor } from "../../src/cli/editor.js";
import { parentOf } from "../../src/model/paths.js";
import { makeOwnDirectory } from "../../src/system/files.js";
import { expand } from "../../src/system/home.js";
import { configFileOf } from "../../src/workflows/chezmoi/repo.js";

export default class ChezmoiEditConfigCommand extends ChezmoiCommand {
  static override summary = "Open this host's chezmoi config in your editor.";
  static override description = "`dot edit` opens its template.";
  static override examples = ["dot edit-config"];

  protected async perform(): Promise<ExitCode> {
    await this.parse(ChezmoiEditConfigCommand);
    const [, repo] = await this.look();
    const file = configFileOf(repo);
    makeOwnDirectory(parentOf(file) ?? "~");
    openEditor(expand(file));
    return 0;
  }
}
