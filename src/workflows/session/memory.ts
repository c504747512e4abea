import type { LayoutContext } from "../../layouts/layout.js";
import { ledgerProblem } from "../../ledger/errors.js";
import { readMemo, writeMemo } from "../../ledger/memos.js";
import type { Db } from "../../ledger/open.js";
import { secretSearch } from "./secrets.js";
import type { Session } from "./session.js";

/** Keeps parsed configs in the ledger: loading a YAML parser takes longer than a clean drift. */
export function configMemory(session: Session): LayoutContext["remember"] {
  return memory(session, (text) => mayHoldSecret(session, text));
}

/** Keeps in the ledger what was worked out from a text, unless that `isPrivate`. */
export function memory(
  session: Session,
  isPrivate?: (text: string) => Promise<boolean>,
): LayoutContext["remember"] {
  return async (name, text, parse) => {
    const known = readMemo(session.db, name, text);
    if (known !== undefined) return decode(known);
    const parsed = await parse();
    const output = encode(parsed);
    if (output !== undefined && !(await isPrivate?.(text)))
      writeCache(session, (db) => writeMemo(db, name, text, output));
    return parsed;
  };
}

/** A memo is kept in clear. */
async function mayHoldSecret({ db }: Session, text: string): Promise<boolean> {
  const { setsSecretVariable } = await import("../../content/secrets-names.js");
  return setsSecretVariable(text) || (await secretSearch(db)).holdsSecret("", Buffer.from(text));
}

/** A write that only saves time, and so may be left out or fail, as on a full disk. */
export function writeCache(session: Session, write: (db: Db) => void): void {
  try {
    if (!session.dryRun) session.write(write);
  } catch (error) {
    if (!ledgerProblem(error)) throw error;
  }
}

/** Undefined for a value that JSON would change, such as a date or an infinite number. */
function encode(value: unknown): string | undefined {
  let isExact = true;
  const json = JSON.stringify(value, function (this: Record<string, unknown>, key, item: unknown) {
    if (item instanceof RegExp) return { $regexp: [item.source, item.flags] };
    const isOdd = typeof item === "number" ? !Number.isFinite(item) : typeof item === "bigint";
    const isPlain =
      typeof item !== "object" ||
      item === null ||
      Array.isArray(item) ||
      Object.getPrototypeOf(item) === Object.prototype;
    if (isOdd || !isPlain || item !== this[key]) isExact = false;
    return isOdd ? null : item;
  });
  return isExact ? json : undefined;
}

function decode<T>(json: string): T {
  if (!json.includes('"$regexp"')) return JSON.parse(json);
  return JSON.parse(json, (_, item) =>
    item?.$regexp ? new RegExp(item.$regexp[0], item.$regexp[1]) : item,
  );
}
