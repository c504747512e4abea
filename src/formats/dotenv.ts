import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";
import { readConfig } from "../text/encoding.js";

/** An assignment up to the end of its value's first word, if that is not quoted. */
const BARE_WORD = /^[ \t]*(?:export[ \t]+)?[\w.-]+[ \t]*=(?:[^\s"'`]|[ \t]+[^\s"'`#])\S*/gm;

const QUOTED =
  /^([ \t]*(?:export[ \t]+)?[\w.-]+[ \t]*=[ \t]*)("(?:[^"\\]|\\.)*"|'[^']*'|`[^`]*`)/gms;
const ASSIGNMENT = /^\s*(?:export\s+)?[\w.-]+\s*=(?!\s*["'])/;

/** Control characters stand in for what dotenv would misread. */
const STAND_INS: Readonly<Record<string, string>> = {
  "#": "\0",
  '"': "\x01",
  "\\": "\x02",
  $: "\x03",
  "`": "\x04",
};

/**
 * The variables of a `.env` file; none if there is no such file. Nothing in it is run. Unless it is
 * `strict`, the file may be a shell script, whose other lines are passed over.
 */
export async function readDotenv(
  path: Path,
  { strict = false } = {},
): Promise<Record<string, string>> {
  const file = readConfig(path);
  if (!file) return {};
  if (strict) refuseLostAssignments(path, file.text);
  const { parse } = await import("dotenv");
  const standIn = (character: string): string => STAND_INS[character.at(-1) ?? ""] ?? character;
  const text = file.text
    // dotenv would keep the backslash of `"a\"b"`, and cut `PASSWORD=a#b` short.
    .replace(QUOTED, (all, start: string, value: string) =>
      value.startsWith('"')
        ? start + value.replace(/\\./gs, (it) => (it === "\\#" ? it : standIn(it)))
        : all,
    )
    .replace(BARE_WORD, (start) => start.replace(/#/g, standIn));
  const restored = (value: string): string =>
    Object.entries(STAND_INS).reduce(
      (done, [character, mark]) => done.split(mark).join(character),
      value,
    );
  return Object.fromEntries(
    Object.entries(parse(text)).map(([name, value]) => [name, restored(value)]),
  );
}

function refuseLostAssignments(path: Path, text: string): void {
  const lines = text.replace(QUOTED, (all) => `A=${all.replace(/[^\n]/g, "")}`).split("\n");
  const lost = lines.findIndex((line) => /^[^#]*=/.test(line) && !ASSIGNMENT.test(line));
  if (lost < 0) return;
  const hint = 'write NAME=value or NAME="a value", and close each quote';
  throw new DotError("config", `${path}, line ${lost + 1} cannot be read`, hint);
}
