import type { InstalledService } from "../workflows/watch/service.js";
import type { WatchEvent } from "../workflows/watch/watch.js";
import { count, localTime, printable } from "./format.js";
import type { Output } from "./output.js";
import { resultOutput } from "./result.js";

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

export function installedServiceOutput(result: InstalledService, dryRun: boolean): Output {
  const output = resultOutput(result, dryRun, "It is installed already.");
  const next =
    dryRun || output.exit === 1 ? "" : `\nStart it, now and at every login:\n  ${result.start}`;
  return { ...output, text: async (screen) => `${await output.text(screen)}${next}` };
}
