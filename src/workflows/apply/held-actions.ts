import { readlinkSync } from "node:fs";
import { expand } from "../../disk/home.js";
import { lstat } from "../../disk/read.js";
import { untrusted } from "../../layouts/trust.js";
import {
  forgetUntrustedFiles,
  untrustedFiles,
  untrustedWriterOf,
} from "../../ledger/untrusted-files.js";
import type { Action } from "../../model/entry.js";
import type { Problem } from "../../model/errors.js";
import { ancestorsOf, type Path, parentOf } from "../../model/paths.js";
import { shellPath } from "../../model/shell-word.js";
import { writeCache } from "../session/memory.js";
import type { Session } from "../session/session.js";
import type { Wanted } from "../session/wanted.js";

/** Why an action may not run, if it may not. */
export function whyHeldBack(session: Session, wanted: Wanted, action: Action): Problem | undefined {
  const { script } = action;
  const writer = script && untrustedWriterOf(session.db, wayTo(session, script));
  const stranger = [action.repo, wanted.entries.get(script ?? "")?.repo, writer]
    .map((name) => wanted.repo(name ?? ""))
    .find((repo) => repo && !repo.trusted);
  if (stranger) return untrusted(stranger, script ?? `the action ${action.name}`);
  if (!script || !writer) return undefined;
  return {
    code: "untrusted",
    message: `${script}: held back, because it was left by the repo ${writer}, which was not trusted`,
    hint: `delete it; or read it, and make it yours with \`dot track ${shellPath(script)}\``,
  };
}

/** Once an untrusted repo's file is gone, a new one of that name is the user's. */
export function forgetDeletedFiles(session: Session): void {
  const isGone = (path: Path): boolean => {
    try {
      return !lstat(path) && lstat(parentOf(path) ?? path) !== undefined;
    } catch {
      return false;
    }
  };
  const gone = untrustedFiles(session.db).filter(isGone);
  if (gone.length > 0) writeCache(session, (db) => forgetUntrustedFiles(db, gone));
}

/** Each file, link and directory that decides what runs under this name. */
function wayTo({ inspector }: Session, script: Path): Path[] {
  const way = new Set([script]);
  for (const path of way) {
    for (const up of [inspector.locate(path), ...ancestorsOf(path)]) way.add(up);
    if (lstat(path)?.isSymbolicLink())
      way.add(inspector.destination(path, readlinkSync(expand(path))));
  }
  return [...way];
}
