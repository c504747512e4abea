import { basename, dirname, join } from "node:path";
import type { GeneratedOrigin, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type AbsolutePath, joinPath } from "../../model/paths.js";
import { expand, tilde } from "../../system/home.js";
import { isDirectory, readBytes, stat } from "../../system/read.js";
import { TemporaryDirectory, temporaryRoot } from "../../system/temporary-directory.js";
import { walk } from "../../system/walk.js";
import { lastLine } from "../../text/lines.js";
import { commandLine, lookUp } from "./actions.js";
import { splitWords } from "./command-line.js";
import { type Dotfile, type Setup, templateVariables } from "./dotfile.js";
import { isPlainName, plainName } from "./names-as-text.js";
import { detectTemplateKind } from "./template-kind.js";

/** A file that `trans_install` made of a dotfile's source. */
export interface TransformOutput {
  readonly relative: string;
  readonly mode: number;
  readonly origin: GeneratedOrigin;
}

type Tree = Map<string, { readonly bytes: Buffer; readonly mode: number }>;

/** The output of a command that matches this is treated as a secret. */
const DECRYPTS = /\b(?:gpg2?|age|rage|openssl|sops|pass)\b|crypt|vault|secret/i;

export function installCall({ spec, link }: Dotfile): string | undefined {
  return link === "nolink"
    ? (spec.trans_install ?? spec.trans_read ?? spec.trans ?? undefined)
    : undefined;
}

/** Runs `trans_install` now, since only its output tells whether it is a file or a directory. */
export async function transformed(
  dotfile: Dotfile,
  call: string,
  setup: Setup,
): Promise<TransformOutput[]> {
  const { jinja, main } = setup;
  const tree = inScratch((scratch) =>
    run("install", call, plainPathTo(expand(dotfile.source), scratch), scratch, dotfile, setup),
  );
  const isSecret = DECRYPTS.test(
    `${call} ${main.transforms.install.get(splitWords(call)[0] ?? "")}`,
  );
  const outputs: TransformOutput[] = [];
  for (const [relative, { bytes, mode }] of tree) {
    const target = joinPath(dotfile.target, relative);
    const template =
      dotfile.template && detectTemplateKind(bytes) === "tags" ? bytes.toString() : undefined;
    await jinja.prepare(template ?? "");
    const origin: GeneratedOrigin = {
      type: "generated",
      by: isSecret ? "encrypted" : "transform",
      render: async () =>
        template === undefined
          ? bytes
          : Buffer.from(
              jinja.render(
                template,
                templateVariables(setup, dotfile),
                dotfile.source,
                main.dotpath,
              ),
            ),
      async toSourceEdits(edited) {
        if (template !== undefined) throw noWayBack(dotfile, `${target} is made from a template`);
        return pack(new Map(tree).set(relative, { bytes: edited, mode }), dotfile, setup);
      },
    };
    outputs.push({ relative, mode, origin });
  }
  return outputs;
}

function pack(tree: Tree, dotfile: Dotfile, setup: Setup): SourceEdit[] {
  const call = dotfile.spec.trans_update ?? dotfile.spec.trans_write;
  if (!call) throw noWayBack(dotfile, `${dotfile.key} has no \`trans_update\``);
  const packed = inScratch((scratch) => {
    for (const [relative, { bytes, mode }] of tree)
      scratch.write(join("input", relative), bytes, mode);
    return run("update", call, scratch.pathTo("input"), scratch, dotfile, setup);
  });
  return [...packed].map(([relative, { bytes }]) => ({
    path: joinPath(dotfile.source, relative),
    bytes,
  }));
}

function run(
  direction: "install" | "update",
  call: string,
  input: string,
  scratch: TemporaryDirectory,
  dotfile: Dotfile,
  setup: Setup,
): Tree {
  const [name = "", ...args] = splitWords(call);
  const command = lookUp("transformation", name, setup.main.transforms[direction], setup);
  const output = scratch.pathTo("output");
  const line = commandLine(
    name,
    command,
    [input, output, ...args],
    templateVariables(setup, dotfile),
    setup,
  );
  const { status, stderr } = setup.shellFor(`the transformation ${name}`).run(line);
  if (status !== 0 || !stat(output)) {
    const reason =
      lastLine(stderr) || (status === 0 ? "it wrote nothing to {1}" : `exit ${status}`);
    throw new DotError(
      "transform",
      `the transformation "${name}" of ${dotfile.key} failed: ${reason}`,
      "make that command succeed, or change it in the config",
    );
  }
  const files = isDirectory(output) ? walk(tilde(output)).files : [""];
  return new Map(
    files.map((relative) => {
      const path = joinPath(output, relative);
      return [relative, { bytes: readBytes(path), mode: (stat(path)?.mode ?? 0) & 0o777 }];
    }),
  );
}

/**
 * The source under a path that means the same to the shell however a command quotes it, also in
 * `sh -c` or `eval`. A link is enough for its directory; `cp` or `tar` would keep a link to a file.
 */
function plainPathTo(source: AbsolutePath, scratch: TemporaryDirectory): string {
  if (isPlainName(source)) return source;
  const name = basename(source);
  const inScratch = join("source", plainName(name));
  if (isPlainName(name)) scratch.link("source", dirname(source));
  else scratch.copy(inScratch, source);
  return scratch.pathTo(inScratch);
}

/** Runs a task with a private temporary directory, and deletes that afterwards. */
function inScratch<T>(task: (scratch: TemporaryDirectory) => T): T {
  const scratch = new TemporaryDirectory(isPlainName(temporaryRoot()) ? temporaryRoot() : "/tmp");
  try {
    return task(scratch);
  } finally {
    scratch.remove();
  }
}

function noWayBack({ source }: Dotfile, reason: string): DotError {
  return new DotError(
    "generated",
    `${reason}, so the edit cannot be saved`,
    `make the change in ${source} by hand, or drop it with \`dot apply --force\``,
  );
}
