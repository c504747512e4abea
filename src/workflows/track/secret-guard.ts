import { findSecrets } from "../../content/secrets.js";
import { decodeText } from "../../content/text.js";
import type { Entry, SourceEdit } from "../../model/entry.js";
import { DotError } from "../../model/errors.js";
import { isSecret, isTied } from "../../model/finding.js";
import type { Snapshot } from "../../model/snapshot.js";
import { bytesOf, recall } from "../session/contents.js";
import type { Session } from "../session/session.js";
import type { Deposit } from "./store.js";

/** The refusal for a deposit that would bring a secret into a repo, if it would. */
export async function leakIn(
  session: Session,
  { entry, site, content }: Deposit,
  edits: readonly SourceEdit[] | undefined,
): Promise<DotError | undefined> {
  const { db, inspector } = session;
  const isEncrypted = isSecret({ entry }) && entry.source !== null;
  if (entry.allowSecret || isEncrypted || content.kind !== "file") return undefined;

  // Through a link the source has the edit already, so the base says what is new.
  const stored = isTied(site) ? site.base && recall(db, site.base) : site.source;
  const written = edits?.map(({ path, bytes }) => ({ bytes, before: inspector.look(path) }));
  for (const { bytes, before } of written ?? [
    { bytes: await bytesOf(db, content), before: stored },
  ]) {
    const findings = bytes ? await findSecrets(entry.target, bytes) : [];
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
      `${saferWay(session, entry)}; \`--allow-secret\` stores it as it is`,
    );
  }
  return undefined;
}

/** Not every file can be encrypted. */
function saferWay({ repos }: Session, { origin, via, repo }: Entry): string {
  if (origin.type === "generated") {
    return "move the value out of it: a template can take it from `env` or from `commands`";
  }
  if (repos.some(({ name, layout }) => name === repo && layout !== "mirror")) {
    return "`dot repo add <empty directory> --name extra`, then `dot track --encrypt --repo extra <file>`, stores it encrypted";
  }
  if (via)
    return `\`dot track --method symlink ${via}\`, then \`dot track --encrypt <file>\`, stores it encrypted`;
  return "`--encrypt` stores the file encrypted";
}

async function linesOf(
  { db }: Session,
  file: Snapshot | undefined,
): Promise<Set<string | undefined>> {
  return new Set(file?.kind === "file" ? decodeText(await bytesOf(db, file)).text.split("\n") : []);
}
