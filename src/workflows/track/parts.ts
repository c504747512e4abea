import { loadBytes } from "../../engine/blob-store.js";
import type { TargetWithBase } from "../../engine/plan/deploy.js";
import type { TrackPlanBuilder } from "../../engine/plan/track/builder.js";
import { type FileToStore, sourceEdits } from "../../engine/plan/track/store.js";
import { partSnapshot, withFormat } from "../../engine/status/classify-parts.js";
import { inspectTarget } from "../../engine/status/inspect-target.js";
import { TargetGuard } from "../../engine/status/target-guard.js";
import type { KeyPath } from "../../formats/keys/format.js";
import { markedBlock } from "../../formats/parts/blocks.js";
import { formatOfPart } from "../../formats/parts/formats.js";
import { keyName, type Settings } from "../../formats/parts/settings.js";
import { NO_BYTES } from "../../formats/parts/settings-format.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Entry } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { type Finding, isEncrypted, isLinked } from "../../model/finding.js";
import { droppedKeys, isSmallPart, type KeysPart, withDropped } from "../../model/part.js";
import type { Path } from "../../model/paths.js";
import type { Step } from "../../model/plan.js";
import { shellPath, shellWord } from "../../model/shell-word.js";
import type { FileSnapshot } from "../../model/snapshot.js";
import { suggest } from "../../model/suggest.js";
import { fileSnapshot } from "../../system/hash.js";
import { planSave } from "../save/plan.js";
import { checkConversion, originKind } from "./convert.js";

/** The same file to store, with only the keys that the repo is to have. `typed` are those to add. */
export async function narrowToKeys(
  ledger: Ledger,
  toStore: FileToStore & { readonly entry: { readonly part: KeysPart } },
  finding: Finding | undefined,
  typed: readonly string[],
): Promise<FileToStore> {
  const { entry, current } = toStore;
  const { target: path } = entry;
  const whole = requirePlainFile(path, current);
  const bytes = await loadBytes(ledger, whole);
  const keysPart = await withFormat(entry.part, path, path, undefined, bytes);
  const format = await formatOfPart(keysPart, path);
  const disk = format.read(bytes);

  let kept = bytes;
  if (keysPart.owns === "some") {
    const owned = await ownedSoFar(ledger, finding);
    if (!owned && typed.length === 0) {
      throw new DotError(
        "usage",
        `${path}: the manifest asks for some of its keys`,
        "name them with --key",
      );
    }
    kept = format.copy(
      owned ?? NO_BYTES,
      bytes,
      typed.flatMap((key) => pathsToShare(disk, path, key, keysPart)),
    );
  }
  const part = withDropped(keysPart, droppedKeys(finding?.entry?.part));
  const content = fileSnapshot(format.withoutNamed(kept, keysPart.local), whole.mode);
  const onDisk = { ...content, part };
  return {
    ...toStore,
    entry: { ...entry, part },
    content,
    current: { ...current, onDisk, actual: onDisk },
  };
}

async function ownedSoFar(
  ledger: Ledger,
  finding: Finding | undefined,
): Promise<Buffer | undefined> {
  if (!finding?.partial || !isSmallPart(finding.entry?.part)) return undefined;
  const { state, actual, wanted } = finding;
  const owned = actual.kind === "file" && state !== "leftover" ? actual : wanted;
  return owned.kind === "file" ? loadBytes(ledger, owned) : undefined;
}

function pathsToShare(disk: Settings, path: Path, key: string, { local }: KeysPart): KeyPath[] {
  const found = disk.named(key).map((setting) => setting.path);
  if (local.includes(key)) {
    const hint = `\`dot ignore --remove ${shellPath(path)} --key ${shellWord(key)}\` shares it again`;
    throw new DotError("ignored", `${path}: the key ${key} is left to each host`, hint);
  }
  if (found.length > 0) return found;
  const meant = suggest(key, disk.paths.map(keyName));
  const hint = meant
    ? `did you mean "${meant}"?`
    : "set it in the file first; a nested key is typed with dots";
  throw new DotError("no-such-key", `${path} has no key ${key}`, hint);
}

/** Takes the block that the file has for the entry's repo, or adds an empty one at its end. */
export async function planTrackBlock(
  builder: TrackPlanBuilder,
  entry: Entry,
  finding: Finding | undefined,
  force: boolean,
): Promise<Step> {
  const { context, wanted } = builder;
  const { target: path, repo, source } = entry;
  const layers = wanted.layersOf(path);
  const rival = layers.find(({ part }) => part?.type !== "blocks");
  if (rival) {
    const hint = `run \`dot untrack ${shellPath(path)}\` first`;
    throw new DotError(
      "conversion",
      `${path}: the repo ${rival.repo} manages more of it than a block`,
      hint,
    );
  }
  if (finding?.problem) throw DotError.from(finding.problem);
  const base = finding?.base;
  const seen = { ...inspectTarget(context.inspector, path, source, base), base };
  const old = layers.find((it) => it.repo === repo);
  if (old && finding) {
    const isSame = old.source === source && originKind(old) === originKind(entry);
    if (isSame) return planSave(builder, finding, { force, named: true });
    checkConversion(builder, { from: old, to: entry, finding, current: seen }, force);
  } else new TargetGuard(context, wanted).check(entry);

  const whole = requirePlainFile(path, seen);
  const part = finding?.entry?.part ?? { type: "blocks" };
  const format = await formatOfPart({ type: "blocks" }, path);
  const bytes = await loadBytes(context.ledger, whole);
  const body = format.read(bytes).valueAt([repo]);
  if (body === undefined) {
    builder.noteOnce(
      `${path} now ends in an empty block. Put your lines between its markers and run \`dot save\`, or use \`dot edit ${shellPath(path)}\``,
    );
  }
  // The other repos' blocks keep their base, so an edit of one stays an edit.
  const others = format.without(finding?.partial?.agreed ?? NO_BYTES, [[repo]]);
  const after = Buffer.concat([others, Buffer.from(markedBlock(path, repo, body ?? ""))]);
  const onDisk = partSnapshot(body === undefined ? others : after, whole, part);
  const toStore = {
    entry,
    current: { ...seen, onDisk, actual: onDisk },
    action: old ? "convert" : "track",
    fresh: true,
  };

  const own = Buffer.from(body ?? "");
  const edits = await sourceEdits(context.ledger, {
    ...toStore,
    content: fileSnapshot(own, whole.mode),
  });
  const origin = {
    type: "generated",
    by: isEncrypted({ entry }) ? "encrypted" : "blocks",
    render: async () => after,
    toSourceEdits: async () => edits ?? [{ path: source ?? path, bytes: own }],
  } as const;
  return builder.planFile({
    ...toStore,
    entry: { ...entry, origin, part },
    content: fileSnapshot(after, whole.mode),
  });
}

function requirePlainFile(path: Path, current: TargetWithBase): FileSnapshot {
  if (current.onDisk.kind === "file" && !isLinked(current)) return current.onDisk;
  const hint = isLinked(current)
    ? `run \`dot track --method copy ${shellPath(path)}\` first`
    : "name the file that it leads to";
  throw new DotError("not-a-file", `${path} is a link, and a link cannot be managed in part`, hint);
}
