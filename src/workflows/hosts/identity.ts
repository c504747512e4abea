import { statSync } from "node:fs";
import { expand, places } from "../../disk/home.js";
import { clearPublications } from "../../ledger/hosts.js";
import { readSettings, writeSetting } from "../../ledger/settings.js";
import { writeSpare } from "../../ledger/spare.js";
import { machineName, type Session } from "../session/session.js";

/**
 * A copied home has the original's id, but its ledger is in another directory. The inode tells:
 * it survives a new host name, a renamed home and a rebuilt ledger, and is one for all NFS clients.
 */
export function noticeCopy(session: Session): void {
  if (session.dryRun || session.db.$client.memory) return;
  const inode = String(statSync(expand(places.state), { bigint: true }).ino);
  const { ledgerInode } = readSettings(session.db);
  if (ledgerInode === inode) return;
  if (ledgerInode !== undefined) renewIdentity(session, "this ledger is a copy", machineName());
  remember(session, "ledgerInode", inode);
}

/** The old id is left to the other machine. */
export function renewIdentity(session: Session, why: string, name: string): void {
  session.write((db) => {
    writeSetting(db, "hostId", crypto.randomUUID());
    writeSetting(db, "hostName", name);
    clearPublications(db);
  });
  writeSpare(session.db);
  session.reporter.note(
    `${why}, so this machine now has an id of its own, as ${name}. \`dot hosts rename <name>\` renames it`,
  );
}

export function lastSequence({ db }: Session): number {
  return Number(readSettings(db).sequence ?? 0);
}

/**
 * Above every number that this host has used, whatever the clock says. The clock only helps a
 * ledger that was put back from a backup to get past the numbers that it has forgotten.
 */
export function nextSequence(session: Session, above = 0): number {
  const sequence = Math.max(lastSequence(session) + 1, above + 1, Date.now());
  if (!session.dryRun) remember(session, "sequence", String(sequence));
  return sequence;
}

/** A setting that has to outlive the ledger. */
export function remember(session: Session, key: string, value: string | null): void {
  session.write((db) => writeSetting(db, key, value));
  writeSpare(session.db);
}
