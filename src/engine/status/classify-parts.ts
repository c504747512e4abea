import { guessFormat, loadFormat, unknownFormat } from "../../formats/parts/formats.js";
import { loadPart } from "../../formats/parts/load.js";
import type { PartBase } from "../../formats/parts/part.js";
import { keyName } from "../../formats/parts/settings.js";
import type { Ledger } from "../../ledger/ledger.js";
import type { Entry } from "../../model/entry.js";
import { toProblem } from "../../model/errors.js";
import type { Base, Finding, PartFinding } from "../../model/finding.js";
import { type KeysPart, type Part, withDropped } from "../../model/part.js";
import type { Path } from "../../model/paths.js";
import { type FileSnapshot, modeOf, type Snapshot, sameContent } from "../../model/snapshot.js";
import { fileSnapshot } from "../../system/hash.js";
import { loadBytes, loadContent } from "../blob-store.js";

/** A target as far as its part goes. */
export interface PartView {
  /** The entry, with its format, and with the keys that it has dropped. */
  readonly entry: Entry;
  readonly actual: Snapshot;
  readonly partial: PartFinding;
  /** The part with the keys that were dropped and are still there, if there are any. */
  readonly withLeftovers?:
    | { readonly actual: Snapshot; readonly keys: readonly string[] }
    | undefined;
}

/** Reads the managed part of a target that is a file, or is not there. */
export async function viewPart(
  ledger: Ledger,
  listed: Entry & { readonly part: Part },
  whole: Snapshot,
  wanted: FileSnapshot,
  base: Base | undefined,
): Promise<PartView> {
  const { target: path } = listed;
  const wantedBytes = await loadBytes(ledger, wanted);
  const target = whole.kind === "file" ? await loadBytes(ledger, whole) : undefined;
  const resolved =
    listed.part.type === "keys"
      ? await withFormat(listed.part, path, listed.source ?? path, wantedBytes, target)
      : listed.part;
  // The ledger's copy may need a passphrase, so it is not read if the repo has the same bytes.
  const readBase = async (): Promise<PartBase | undefined> =>
    base && sameContent(base, wanted)
      ? { bytes: wantedBytes, part: base.part }
      : loadBase(ledger, base);
  const sides =
    target && (await loadPart(resolved, path)).compare(target, wantedBytes, await readBase());
  const { leftovers } = sides ?? {};
  const part = withDropped(resolved, leftovers?.keys ?? []);
  return {
    entry: { ...listed, part },
    actual: partSnapshot(sides?.actual, whole, part),
    partial: {
      whole,
      agreed: sides?.agreed,
      keys: sides?.differing ?? [],
      isLeftoverEdited: leftovers?.isEdited ?? false,
    },
    withLeftovers: leftovers && {
      actual: partSnapshot(leftovers.bytes, whole, part),
      keys: leftovers.keys.map((key) => keyName(key.path)),
    },
  };
}

/** The part with its format. Throws if that cannot be told, or if the source does not parse. */
export async function withFormat(
  part: KeysPart,
  path: Path,
  source: Path,
  wanted: Buffer | undefined,
  target: Buffer | undefined,
): Promise<KeysPart> {
  const format = part.format ?? guessFormat(path, wanted, target);
  if (!format) throw unknownFormat(path);
  (await loadFormat(format, source)).read(wanted);
  return { ...part, format };
}

/** For a leftover that was only a part of its file: what is left of that part. */
export async function viewLeftoverPart(ledger: Ledger, finding: Finding): Promise<Finding> {
  const { path, base, onDisk: whole } = finding;
  // Nothing tells which lines a script has written, and the rest of the file is not dot's to delete.
  if (base?.part?.type === "scripted") return { ...finding, state: "ok" };
  try {
    const known = await loadBase(ledger, base);
    if (!known?.part || known.part.type === "create-only" || whole.kind !== "file") return finding;
    const sides = (await loadPart(known.part, path)).compare(
      await loadBytes(ledger, whole),
      known.bytes,
      known,
    );
    const bytes =
      sides.actual && ((sides.differing.length === 0 && sides.leftovers?.bytes) || sides.actual);
    const actual = partSnapshot(bytes, whole, known.part);
    const isLeftoverEdited =
      !sides.actual?.equals(known.bytes) || Boolean(sides.leftovers?.isEdited);
    const partial = { whole, agreed: known.bytes, keys: [], isLeftoverEdited };
    return { ...finding, state: bytes ? "leftover" : "ok", onDisk: actual, actual, partial };
  } catch (error) {
    return { ...finding, state: "error", problem: toProblem(error, path) };
  }
}

export function partSnapshot(bytes: Buffer | undefined, whole: Snapshot, part: Part): Snapshot {
  return bytes
    ? { ...fileSnapshot(bytes, modeOf(whole) ?? 0o600), part }
    : { kind: "absent", part };
}

async function loadBase(ledger: Ledger, base: Base | undefined): Promise<PartBase | undefined> {
  const content = base?.kind === "file" ? loadContent(ledger, base) : undefined;
  return content && { bytes: await loadBytes(ledger, content), part: base?.part };
}
