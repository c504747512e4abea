import type { WatchEvent } from "../workflows/watch/watch.js";
import { count, localTime, printable } from "./words.js";

export function watchLine(event: WatchEvent): string {
  if (event.type === "watching") return `Watching ${count(event.files, "file")}. Ctrl-C stops it.`;
  const { at, path, version, event: what } = event.version;
  return `${localTime(at)}  ${what.padEnd(7)}  ${printable(path)}  version ${version}`;
}

export function watchJson(event: WatchEvent): string {
  if (event.type === "watching") return JSON.stringify({ watching: event.files });
  const { at, path, version, event: what } = event.version;
  return JSON.stringify({ path, version, at: new Date(at).toISOString(), event: what });
}
