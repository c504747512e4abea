import { isUtf8 } from "node:buffer";
import { formatMode } from "../model/mode.js";
import { shellPath } from "../model/shell-word.js";
import { modeOf } from "../model/snapshot.js";
import type { Happening, History } from "../workflows/past/history.js";
import type { Shown } from "../workflows/past/show.js";
import { paint } from "./colour.js";
import { patchText } from "./patch.js";
import { table } from "./table.js";
import { terminal } from "./terminal.js";
import { byteSize, localTime, printable, printableLines } from "./words.js";

export function historyJson({ path, timeline }: History): object {
  const versions = timeline.map(({ at, mode, change, ...rest }) => ({
    ...rest,
    at: new Date(at).toISOString(),
    mode: mode === null ? null : formatMode(mode),
    patch: change?.patch,
  }));
  return { path, versions };
}

export async function historyText({ path, timeline }: History, patch: boolean): Promise<string> {
  if (timeline.length === 0)
    return `${printable(path)} has no history yet: \`dot apply\` starts it.`;
  if (patch) return timeline.map(withPatch).join("\n\n");
  const rows = await table(
    ["VERSION", "WHEN", "HOST", "EVENT", "SIZE", "DETAIL"],
    timeline.map(cellsOf),
  );
  const earlier = timeline
    .filter((it) => it.event === "committed" || (it.version !== null && it.size !== null))
    .slice(0, 2)
    .at(-1);
  if (!earlier) return rows;
  const which = `${printable(shellPath(path))} --at ${nameOf(earlier)}`;
  return `${rows}\n\n\`dot show ${which}\` prints a version; \`dot restore\` puts it back.`;
}

/** What `--at` takes for it. Another host's content is not here. */
function nameOf({ version, commit }: Happening): string {
  return version?.toString() ?? commit?.id.slice(0, 7) ?? "";
}

function cellsOf(happening: Happening): string[] {
  const { at, host, event, size, mode, commit } = happening;
  return [
    nameOf(happening),
    localTime(at),
    host ?? "",
    event,
    size === null ? "" : byteSize(size),
    commit?.subject ?? (mode === null ? "" : formatMode(mode)),
  ];
}

function withPatch(happening: Happening): string {
  const heading = paint("yellow", printable(cellsOf(happening).filter(Boolean).join("  ")));
  return happening.change ? `${heading}\n${patchText(happening.change)}` : heading;
}

export function shownJson({ path, version, at, snapshot, secret, bytes }: Shown): object {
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

/** A pipe gets the very bytes; a terminal gets no control characters. */
export function shownText({ snapshot, bytes }: Shown): string | Buffer {
  if (snapshot.kind === "symlink") return `-> ${printable(snapshot.to)}`;
  return terminal.isPiped() ? bytes : printableLines(bytes.toString().replaceAll("\r\n", "\n"));
}
