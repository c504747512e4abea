import { decodeText } from "../../content/text.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isEncrypted, isTied } from "../../model/finding.js";
import { shellPath } from "../../model/shell-word.js";
import type { Snapshot } from "../../model/snapshot.js";
import { bytesOf, recall } from "../session/contents.js";
import { secretSearch } from "../session/secrets.js";
import type { Session } from "../session/session.js";
import type { Deposit } from "./store.js";

/** The refusal for a deposit that would bring a secret into a repo, if it would. */
export async function leakIn(
  session: Session,
  { entry, site, content }: Deposit,
  edits: readonly SourceEdit[] | undefined,
): Promise<DotError | undefined> {
  const { db, inspector } = session;
  const staysHidden = isEncrypted({ entry }) && entry.source !== null;
  if (entry.allowSecret || staysHidden || content.kind !== "file") return undefined;

  const { findSecrets } = await secretSearch(db);
  // Through a link the source has the edit already, so the base says what is new.
  const stored = isTied(site) ? site.base && recall(db, site.base) : site.source;
  const written = edits?.map(({ path, bytes }) => ({ bytes, before: inspector.look(path) }));
  for (const { bytes, before } of written ?? [
    { bytes: await bytesOf(db, content), before: stored },
  ]) {
    const findings = bytes ? findSecrets(entry.target, bytes) : [];
    if (!bytes || findings.length === 0) continue;
    const lines = decodeText(bytes).text.split("\n");
    const known = await linesOf(session, before);
    // All private keys start with the same line.
    const leak = findings.find(
      ({ line, rule }) => rule === "private key" || !known.has(lines[line - 1]),
    );
    if (!leak) continue;
    return new DotError(
      "secret",
      `${entry.target}: line ${leak.line} looks like a secret (${leak.rule})`,
      `${saferWay(session, entry, leak.variable)}; \`--allow-secret\` stores it as it is`,
    );
  }
  return undefined;
}

/** Not every file can be encrypted. */
function saferWay({ repos }: Session, { origin, via, repo }: Entry, variable?: string): string {
  if (variable && origin.type === "generated") {
    return `with \`dot edit\`, write {{@@ ${variable} @@}} in the template in its place`;
  }
  if (origin.type === "generated") {
    return "move the value out of it: a template can take it from `env` or from `commands`";
  }
  if (repos.some(({ name, layout }) => name === repo && layout !== "mirror")) {
    return "`dot repo add <empty directory> --name extra`, then `dot track --encrypt --repo extra <file>`, stores it encrypted";
  }
  if (via)
    return `\`dot track --method symlink ${shellPath(via)}\`, then \`dot track --encrypt <file>\`, stores it encrypted`;
  return "`--encrypt` stores the file encrypted";
}

async function linesOf(
  { db }: Session,
  file: Snapshot | undefined,
): Promise<Set<string | undefined>> {
  return new Set(file?.kind === "file" ? decodeText(await bytesOf(db, file)).text.split("\n") : []);
}
