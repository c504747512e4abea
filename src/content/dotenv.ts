import type { Path } from "../model/paths.js";
import { readConfig } from "./text.js";

/** An assignment up to the end of its value's first word, if that is not quoted. */
const BARE_WORD = /^[ \t]*(?:export[ \t]+)?[\w.-]+[ \t]*=(?:[^\s"'`]|[ \t]+[^\s"'`#])\S*/gm;

/** The variables of a `.env` file; none if there is no such file. Nothing in it is run. */
export async function readDotenv(path: Path): Promise<Record<string, string>> {
  const file = readConfig(path);
  if (!file) return {};
  const { parse } = await import("dotenv");
  // dotenv would cut `PASSWORD=a#b` short, so such a # is kept from it.
  const text = file.text.replace(BARE_WORD, (start) => start.replaceAll("#", "\0"));
  return Object.fromEntries(
    Object.entries(parse(text)).map(([name, value]) => [name, value.replaceAll("\0", "#")]),
  );
}
