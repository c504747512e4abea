/** The values of `os`. */
export const SYSTEMS = [
  "linux",
  "darwin",
  "freebsd",
  "openbsd",
  "netbsd",
  "sunos",
  "android",
] as const;

/** What `uname` and other tools call the values of `os` and `arch`. */
const OTHER_NAMES = [
  ["os", /^(?:mac|macos|macosx|osx)$/i, "darwin"],
  ["arch", /^(?:x86_64|amd64)$/i, "x64"],
  ["arch", /^aarch64$/i, "arm64"],
] as const;

/** The texts that an expression compares a variable with, by `==`, `!=` or `in` a list. */
export function comparedWith(variable: string, expression: string): string[] {
  const comparison = new RegExp(
    String.raw`(?<![\w.])${variable}\s*(?:[!=]=\s*("[^"]*"|'[^']*')|\b(?:not\s+)?in\s*([[(][^\])]*))`,
    "g",
  );
  return [...expression.matchAll(comparison)].flatMap(([, one, list]) =>
    [...(one ?? list ?? "").matchAll(/(["'])(.+?)\1/g)].map(([, , text = ""]) => text),
  );
}

/**
 * Finds a comparison that is true on no host. It would turn files into leftovers without any
 * message.
 */
export function impossibleValue(
  variable: "os" | "arch",
  expression: string,
): { message: string; hint: string } | undefined {
  for (const value of comparedWith(variable, expression)) {
    const meant = OTHER_NAMES.find(([of, names]) => of === variable && names.test(value))?.[2];
    const message = `${variable} is never "${value}"`;
    if (meant) return { message, hint: `write "${meant}"` };
    // A manifest that is shared with other tools may well set Windows apart.
    if (variable === "arch" || /^win/.test(value) || SYSTEMS.some((os) => os === value)) continue;
    return { message, hint: `use one of: ${SYSTEMS.join(", ")}; \`distro\` tells Linuxes apart` };
  }
  return undefined;
}
