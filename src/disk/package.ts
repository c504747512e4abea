import { resolve } from "node:path";

/** Where dot is installed. The program runs from `dist/`, one level down. */
export function packageFile(...names: string[]): string {
  return resolve(__dirname, "..", ...names);
}
