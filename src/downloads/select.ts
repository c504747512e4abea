import type { DownloadSettings } from "../model/download.js";
import { DotError, type Problem } from "../model/errors.js";
import { shortList } from "../model/short-list.js";
import { limitGlobs } from "../text/pattern-limit.js";
import type { Stored } from "./store.js";

/** A file of a download that is wanted. */
export interface Selected {
  /** Its name in the store. */
  readonly stored: string;
  /** Its name below the target; empty where the target is the file itself. */
  readonly name: string;
  /** Why it may not be deployed. */
  readonly problem?: Problem | undefined;
}

const MAX_NAMED = 5;

/** Applies `strip` and `member`. Throws if they leave no file, or do not tell which is meant. */
export async function selectFiles(
  { files, links }: Stored,
  { source, url, strip, member }: DownloadSettings,
): Promise<Selected[]> {
  if (source.type === "file") return files.map((stored) => ({ stored, name: "" }));
  const refusal = (cause: string, hint: string): DotError =>
    new DotError("bad-archive", `${url} ${cause}`, hint);

  const byName = new Map<string, string>();
  for (const stored of files) {
    const name = strip === 0 ? stored : stored.split("/").slice(strip).join("/");
    const twin = byName.get(name);
    if (twin)
      throw refusal(`has both ${twin} and ${stored}, which \`strip\` makes one`, "lower `strip`");
    if (name !== "") byName.set(name, stored);
  }
  if (byName.size === 0) {
    throw files.length === 0
      ? refusal("holds no files", "check the URL")
      : refusal(
          `has no file left after \`strip: ${strip}\``,
          `lower it; the names are ${some(files)}`,
        );
  }
  if (member === undefined) {
    return [...byName].map(([name, stored]) => {
      return { name, stored, problem: whyLinkLeaves(url, name, links.get(stored)) };
    });
  }

  const { default: picomatch } = await import("picomatch");
  const glob = member.replace(/^\.?\//, "");
  const matches = limitGlobs([glob], picomatch(glob, { dot: true }));
  const found = byName.has(glob) ? [glob] : [...byName.keys()].filter((name) => matches(name));
  const stored = byName.get(found[0] ?? "");
  if (!stored)
    throw refusal(`has no file that matches ${member}`, `choose among ${some([...byName.keys()])}`);
  if (found.length > 1)
    throw refusal(`has several files that match ${member}`, `name one of ${some(found)}`);
  if (links.has(stored))
    throw refusal(
      `has only a link at ${found[0]}`,
      `name the file that it leads to, ${links.get(stored)}`,
    );
  return [{ stored, name: "" }];
}

/**
 * A link may climb only at its start, and no higher than the target. A later `..` could follow
 * another link, and so end anywhere.
 */
export function whyLinkLeaves(
  url: string,
  name: string,
  text: string | undefined,
): Problem | undefined {
  if (text === undefined) return undefined;
  const steps = text.split("/").filter((step) => step !== "" && step !== ".");
  const climbs = steps.lastIndexOf("..") + 1;
  const isInside =
    !text.startsWith("/") &&
    climbs < name.split("/").length &&
    steps.slice(0, climbs).every((step) => step === "..");
  if (isInside) return undefined;
  return {
    code: "bad-archive",
    message: `in ${url}, ${name} is a link to ${text}, which may lead out of the download`,
    hint: "leave it out with `dot ignore <file>`",
  };
}

function some(names: readonly string[]): string {
  return shortList(names, MAX_NAMED);
}
