import { asMapping, isMapping } from "../../formats/yaml.js";
import type { ConfigFile } from "./config-file.js";

const KINDS: readonly (readonly [key: RegExp, name: string])[] = [
  [/^dynvariables$/, "the dynvariable"],
  [/^actions$/, "the action"],
  [/^trans(?:_\w+)?$/, "the transformation"],
];

/** Every shell command and Python file that some configs name, for any profile, in words. */
export function commandsIn(files: Iterable<ConfigFile>): string[] {
  return [...files].flatMap(({ data }) => {
    const top = asMapping(data);
    const blocks = [top, ...entriesOf(top.profiles).map(([, profile]) => profile)];
    const commands = blocks.flatMap(entriesOf).flatMap(([key, table]) => {
      const kind = KINDS.find(([pattern]) => pattern.test(key))?.[1];
      return kind ? leavesOf(table).map(([name, text]) => `${kind} ${name}: ${text}`) : [];
    });
    const python = entriesOf(top.config)
      .flatMap(([key, paths]) => (/^(?:func|filter)_file$/.test(key) ? (paths ?? []) : []))
      .map((path) => `the Python code in ${path}`);
    return [...commands, ...python];
  });
}

function entriesOf(value: unknown): [string, unknown][] {
  return isMapping(value) ? Object.entries(value) : [];
}

/** Actions may stand one level down, under `pre` and `post`. */
function leavesOf(table: unknown): [string, unknown][] {
  return entriesOf(table).flatMap(([name, value]) =>
    isMapping(value) ? leavesOf(value) : [[name, value]],
  );
}
