import { isUtf8 } from "node:buffer";
import { formatMode } from "../model/mode.js";
import { modeOf } from "../model/snapshot.js";
import type { ShowResult } from "../workflows/show.js";
import { printable, printableLines } from "./format.js";
import type { Screen } from "./output.js";

export function shownJson({ path, version, at, snapshot, secret, bytes }: ShowResult): object {
  const encoding = isUtf8(bytes) ? "utf8" : "base64";
  const mode = modeOf(snapshot);
  return {
    path,
    version,
    at: new Date(at).toISOString(),
    kind: snapshot.kind,
    hash: secret ? null : snapshot.hash,
    size: snapshot.size,
    mode: mode === null ? null : formatMode(mode),
    encoding,
    content: bytes.toString(encoding),
  };
}

/** A pipe gets the exact bytes; a terminal gets no control characters. */
export function shownText(screen: Screen, { snapshot, bytes }: ShowResult): string | Buffer {
  if (snapshot.kind === "symlink") return `-> ${printable(snapshot.to)}`;
  return screen.isPiped ? bytes : printableLines(bytes.toString().replaceAll("\r\n", "\n"));
}
