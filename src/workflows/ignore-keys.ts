import { loadBytes } from "../engine/blob-store.js";
import type { Context } from "../engine/context.js";
import { executePlan } from "../engine/execute/execute-plan.js";
import { RepoEditors } from "../engine/plan/repo-editors.js";
import { planSourceEdits } from "../engine/plan/source-edits.js";
import { notManaged } from "../engine/resolve-path.js";
import { withFormat } from "../engine/status/classify-parts.js";
import { readStatus } from "../engine/status/read-status.js";
import { formatOfPart } from "../formats/parts/formats.js";
import { cannotHold } from "../layouts/errors.js";
import type { Entry, SourceEdit } from "../model/entry.js";
import { DotError } from "../model/errors.js";
import { type Finding, isEncrypted } from "../model/finding.js";
import type { KeysPart } from "../model/part.js";
import { baseRecord, type Change, type Result } from "../model/plan.js";
import { shellPath } from "../model/shell-word.js";

export interface IgnoreKeysOptions {
  /** The files as the user typed them. */
  readonly paths: readonly string[];
  readonly keys: readonly string[];
  /** Share the keys again. */
  readonly remove?: boolean | undefined;
  readonly repo?: string | undefined;
}

/** Leaves keys of managed files to each host. The keys leave the source, and no target changes. */
export function ignoreKeys(
  context: Context,
  { paths: typed, keys, remove, repo }: IgnoreKeysOptions,
): Promise<Result> {
  return context.exclusive(async () => {
    const { wanted, paths, findings } = await readStatus(context, {
      paths: typed,
      repo,
      orphans: false,
    });
    const editors = new RepoEditors(wanted);
    const changes: Change[] = [];
    for (const path of paths) {
      const finding = findings.find((it) => it.path === path);
      if (finding?.problem) throw DotError.from(finding.problem);
      if (!finding?.entry) throw notManaged(path);
      const { entry } = finding;
      const editor = await editors.open(entry.repo);
      if (!editor.setLocalKeys) throw cannotHold(editors.repo(entry.repo).repo, "local keys");
      const edits = remove ? [] : await withoutKeys(context, finding, entry, keys);
      editor.setLocalKeys(path, keys, !remove);
      const action = `${remove ? "unignore" : "ignore"} ${keys.join(", ")} in`;
      const effects = planSourceEdits(context.inspector, edits);
      // The next status drops the keys from the base. This record lets `undo` put them back.
      const records = [baseRecord(path, finding.base, finding.base ?? null)];
      changes.push({ path, action, effects, records, secret: isEncrypted(finding) });
    }
    const manifests = editors.changes(context);
    const isIdle = manifests.length === 0 && changes.every(({ effects }) => effects.length === 0);
    return executePlan(context, {
      changes: isIdle ? [] : [...manifests, ...changes],
      skipped: [],
      atomic: true,
    });
  });
}

/** The edits that take the keys out of a source. */
async function withoutKeys(
  { ledger, reporter }: Context,
  { path, wanted, actual, partial }: Finding,
  entry: Entry,
  keys: readonly string[],
): Promise<SourceEdit[]> {
  const { origin, source } = entry;
  if (wanted.kind !== "file")
    throw new DotError("not-a-file", `${path} is no regular file`, "name a settings file");
  const whole = partial?.whole ?? actual;
  const [stored, onDisk] = [
    await loadBytes(ledger, wanted),
    whole.kind === "file" ? await loadBytes(ledger, whole) : undefined,
  ];
  const part = await withFormat(keysPartOf(entry), path, source ?? path, stored, onDisk);
  const format = await formatOfPart(part, path);
  const [repo, disk] = [format.read(stored), format.read(onDisk)];
  for (const key of keys.filter((it) => repo.named(it).length + disk.named(it).length === 0)) {
    reporter.warn(`${path} has no key ${key} now; a nested key is typed with dots`);
  }
  const bytes = format.withoutNamed(stored, keys);
  if (bytes.equals(stored)) return [];
  if (origin.type !== "generated") return [{ path: source ?? path, bytes }];
  return origin.toSourceEdits(bytes).catch((error: unknown) => {
    if (!(error instanceof DotError)) throw error;
    reporter.note(`the source of ${path} still has the key, as its first value on a new host`);
    return [];
  });
}

function keysPartOf({ target, part, method }: Entry): KeysPart {
  if (method !== "copy") {
    const hint = `run \`dot track --method copy ${shellPath(target)}\` first`;
    throw new DotError(
      "not-a-file",
      `${target} is a link, so it shows all that its source has`,
      hint,
    );
  }
  if (!part || part.type === "keys")
    return part ?? { type: "keys", owns: "bytes", local: [], format: undefined };
  const setting = {
    blocks: "part: block",
    volatile: "volatile",
    "create-only": "create_only",
    scripted: "modify_",
  }[part.type];
  throw new DotError(
    "config",
    `${target} has \`${setting}\`, so it cannot have local keys`,
    "take that out with `dot edit`",
  );
}
