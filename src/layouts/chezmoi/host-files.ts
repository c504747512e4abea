import type { Path } from "../../model/paths.js";
import type { GoMap } from "../../templates/go/values.js";

const LOOPBACK = /^(?:(?:::ffff:)?127(?:\.(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3}|[0:]*:0{0,3}1)$/i;
const NO_REAL_NAME = /^localhost\.|\.(?:alt|example|invalid|internal|local|localhost|onion|test)$/;

/** The first of these: a name with a domain, one for a loopback address, and /etc/hostname. */
export function fullHostname(name: string, read: (path: Path) => string | undefined): string {
  if (name.includes(".")) return name;
  const hosts = read("/etc/hosts") ?? "";
  // A hosts file that blocks advertising has 100,000 lines, so the search stops at the first name.
  for (const [, address = "", host = ""] of hosts.matchAll(
    /^[ \t]*([1:0][^\s#]*)[ \t]+([^\s#]+)/gm,
  )) {
    if (LOOPBACK.test(address) && host.includes(".") && !NO_REAL_NAME.test(host)) return host;
  }
  const lines = read("/etc/hostname")?.split("\n") ?? [];
  return lines.map((line) => line.replace(/#.*/, "").trim()).find(Boolean) ?? name;
}

/** The fields of the line of /etc/passwd or /etc/group that has this id. */
export function recordWithId(file: string, id: string): string[] | undefined {
  return new RegExp(`^[^#+:\\s-][^:\\n]*:[^:\\n]*:${id}:.*`, "m").exec(file)?.[0].split(":");
}

/** One line without `=` makes chezmoi drop the whole file. */
export function parseOsRelease(text: string): GoMap {
  const facts: GoMap = new Map();
  for (const line of text.split("\n").map((it) => it.trim())) {
    if (line === "" || line.startsWith("#")) continue;
    const equals = line.indexOf("=");
    if (equals < 0) return new Map();
    facts.set(camelCase(line.slice(0, equals)), unquoted(line.slice(equals + 1)));
  }
  return facts;
}

function camelCase(name: string): string {
  const [first = "", ...rest] = name.split("_");
  const capitalised = (word: string): string =>
    /^(?:ANSI|CPE|ID|URL)$/.test(word)
      ? word
      : word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
  return first.toLowerCase() + rest.map(capitalised).join("");
}

/** chezmoi reads the value as a Go literal, so single quotes around a word stay. */
function unquoted(value: string): string {
  if (/^(?:'[^'\\]'|`[^`]*`)$/u.test(value)) return value.slice(1, -1);
  try {
    return /^".*"$/.test(value) ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}
