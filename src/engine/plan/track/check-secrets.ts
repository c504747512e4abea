import type { Layout } from "../../../layouts/layout.js";
import type { Ledger } from "../../../ledger/ledger.js";
import type { Entry, SourceEdit } from "../../../model/entry.js";
import { DotError } from "../../../model/errors.js";
import { isEncrypted, isLinked } from "../../../model/finding.js";
import { shellPath } from "../../../model/shell-word.js";
import type { Snapshot } from "../../../model/snapshot.js";
import { decodeText } from "../../../text/encoding.js";
import { loadBytes, loadContent } from "../../blob-store.js";
import type { Context } from "../../context.js";
import { secretSearch } from "../../secrets/search.js";
import type { FileToStore } from "./store.js";

/** The refusal to store a file, if it would bring a secret into a repo. */
export async function checkForSecrets(
  { ledger, inspector }: Context,
  { entry, current, content }: FileToStore,
  edits: readonly SourceEdit[] | undefined,
  layout: Layout,
): Promise<DotError | undefined> {
  const staysHidden = isEncrypted({ entry }) && entry.source !== null;
  if (entry.allowSecret || staysHidden || content.kind !== "file") return undefined;

  const { findSecrets } = await secretSearch(ledger);
  // Behind a link the source has the edit already, so only the base shows which lines are new.
  const stored =
    isLinked(current) || entry.source === entry.target
      ? current.base && loadContent(ledger, current.base)
      : current.source;
  const written = edits
    ? edits.map(({ path, bytes }) => ({ bytes, before: inspector.snapshot(path) }))
    : [{ bytes: await loadBytes(ledger, content), before: stored }];
  for (const { bytes, before } of written) {
    const findings = bytes ? findSecrets(entry.target, bytes) : [];
    if (!bytes || findings.length === 0) continue;
    const lines = decodeText(bytes).text.split("\n");
    const known = await loadLines(ledger, before);
    // All private keys start with the same line, so a key counts even if that line is known.
    const newSecret = findings.find(
      ({ line, rule }) => rule === "private key" || !known.has(lines[line - 1]),
    );
    if (!newSecret) continue;
    return new DotError(
      "secret",
      `${entry.target}: line ${newSecret.line} looks like a secret (${newSecret.rule})`,
      `${hintFor(layout, entry, newSecret.variable)}; \`--allow-secret\` stores it as it is`,
    );
  }
  return undefined;
}

/** The hint for a refused secret. It offers encryption only if this file can be encrypted. */
function hintFor(layout: Layout, { origin, linkedDirectory }: Entry, variable?: string): string {
  if (variable && origin.type === "generated") {
    const tag = layout.spellVariable?.(variable) ?? `{{@@ ${variable} @@}}`;
    return `with \`dot edit\`, write ${tag} in the template in its place`;
  }
  if (origin.type === "generated") {
    return "move the value out of it: a template can take it from `secrets`, from `env` or from `commands`";
  }
  if (!layout.canEncrypt) {
    return "`dot repo add <empty directory> --name extra`, then `dot track --encrypt --repo extra <file>`, stores it encrypted";
  }
  if (linkedDirectory)
    return `\`dot track --method symlink ${shellPath(linkedDirectory)}\`, then \`dot track --encrypt <file>\`, stores it encrypted`;
  return "`--encrypt` stores the file encrypted";
}

async function loadLines(
  ledger: Ledger,
  file: Snapshot | undefined,
): Promise<Set<string | undefined>> {
  return new Set(
    file?.kind === "file" ? decodeText(await loadBytes(ledger, file)).text.split("\n") : [],
  );
}
