import { writeHostBackup } from "../../ledger/host-backup.js";
import { clearPublications } from "../../ledger/hosts.js";
import { isInMemory, type Ledger } from "../../ledger/ledger.js";
import { readSettings, writeSetting } from "../../ledger/settings.js";
import { places } from "../../system/places.js";
import { readInode } from "../../system/read.js";
import { type Context, machineName } from "../context.js";

/**
 * dot notices a copied home because the ledger's directory has a different inode. The inode
 * survives a new host name, a renamed home and a rebuilt ledger, and is the same for all NFS
 * clients.
 */
export function detectClonedLedger(context: Context): void {
  if (context.dryRun || isInMemory(context.ledger)) return;
  const inode = readInode(places().state);
  const { ledgerInode } = readSettings(context.ledger);
  if (ledgerInode === inode) return;
  if (ledgerInode !== undefined) renewIdentity(context, "this ledger is a copy", machineName());
  saveSetting(context, "ledgerInode", inode);
}

/** Gives this host a new id. The other machine keeps the old one. */
export function renewIdentity(context: Context, why: string, name: string): void {
  context.write((ledger) => {
    writeSetting(ledger, "hostId", crypto.randomUUID());
    writeSetting(ledger, "hostName", name);
    clearPublications(ledger);
  });
  writeHostBackup(context.ledger);
  context.reporter.note(
    `${why}, so this machine now has an id of its own, as ${name}. \`dot hosts rename <name>\` renames it`,
  );
}

export function lastSequence(ledger: Ledger): number {
  return Number(readSettings(ledger).sequence ?? 0);
}

/**
 * A sequence number higher than any that this host has used, whatever the clock says. The clock
 * only helps a ledger restored from a backup to pass the numbers that it has forgotten.
 */
export function nextSequence(context: Context, above = 0): number {
  const sequence = Math.max(lastSequence(context.ledger) + 1, above + 1, Date.now());
  if (!context.dryRun) saveSetting(context, "sequence", String(sequence));
  return sequence;
}

/**
 * Saves a setting in the ledger and in the host backup, so that it survives the loss of the ledger.
 */
export function saveSetting(context: Context, key: string, value: string | null): void {
  context.write((ledger) => writeSetting(ledger, key, value));
  writeHostBackup(context.ledger);
}
