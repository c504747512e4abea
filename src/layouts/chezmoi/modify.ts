import { DotError } from "../../model/errors.js";
import { shellPath } from "../../model/shell-word.js";
import { maskValues } from "../../secrets/known-values.js";
import { readBytes, stat } from "../../system/read.js";
import { fromBytes, toBytes } from "../../templates/go/strings.js";
import { isBlank } from "../../text/blank.js";
import { lastLine, splitLines } from "../../text/lines.js";
import type { ChezmoiRepo } from "./chezmoi-repo.js";
import { scriptJob } from "./interpreters.js";
import type { SourceFile } from "./tree.js";

const TEMPLATE_MARK = "chezmoi:modify-template";

/** What a `modify_` source makes of the target as it is now. */
export async function modifyTarget(
  chezmoi: ChezmoiRepo,
  file: SourceFile,
  modifier: Buffer,
): Promise<Buffer> {
  const { source, target } = file;
  const current = stat(target)?.isFile() ? readBytes(target) : Buffer.alloc(0);
  if (isBlank(modifier)) return current;
  if (modifier.includes(TEMPLATE_MARK)) {
    const lines = splitLines(fromBytes(modifier));
    const template = toBytes(lines.filter((line) => !line.includes(TEMPLATE_MARK)).join(""));
    return chezmoi.templates.render(template, { name: source, stdin: fromBytes(current) });
  }
  const { command, ...options } = scriptJob(chezmoi, file, modifier);
  const { status, stdout, stderr } = chezmoi.context.shell.run(command, {
    ...options,
    cwd: "~",
    input: current,
  });
  if (status === 0) return stdout;
  const said = maskValues(lastLine(stderr));
  throw new DotError(
    "command-failed",
    `the script ${source} exited with ${status}${said && `: ${said}`}`,
    `correct it with \`dot edit ${shellPath(target)}\``,
  );
}

export function refuseEdit({ source, target }: SourceFile): never {
  throw new DotError(
    "generated",
    `${target}: the edit touches what ${source} sets`,
    `make that change with \`dot edit ${shellPath(target)}\`, or drop it with \`dot apply --force\``,
  );
}
