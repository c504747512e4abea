import type { Path } from "../model/paths.js";
import { readConfig } from "./text.js";

/** The variables of a `.env` file; none if there is no such file. Nothing in it is run. */
export async function readDotenv(path: Path): Promise<Record<string, string>> {
  const file = readConfig(path);
  if (!file) return {};
  const { parse } = await import("dotenv");
  return parse(file.text);
}
