const TOKEN = /\*+|\[(?:!.|[^!])[^\]]*\]|./gs;

/** A pattern of Python's `fnmatch`: `*` crosses slashes, and only brackets escape. */
export function fnmatch(pattern: string): RegExp {
  const parts = [""];
  for (const token of pattern.match(TOKEN) ?? []) {
    if (token.startsWith("*")) parts.push("");
    else parts[parts.length - 1] += translate(token);
  }
  const [first, ...rest] = parts;
  const last = rest.pop();
  // The earliest place is always right for a part between two stars. A lookahead is never tried
  // again, which keeps the time from growing with each further star.
  const middle = rest.map((part, at) => `(?=(.*?${part}))(?:\\${at + 1})`).join("");
  return new RegExp(`^${first}${middle}${last === undefined ? "" : `.*${last}`}$`, "s");
}

/** The pattern that matches exactly this name. */
export function escapeFnmatch(name: string): string {
  return name.replace(/[*?[]/g, "[$&]");
}

function translate(token: string): string {
  if (token === "?") return ".";
  if (token.length === 1) return token.replace(/[\\^$.|+()[\]{}]/, "\\$&");
  const negated = token[1] === "!";
  const members = token.slice(negated ? 2 : 1, -1).replace(/(.)-(.)|./gs, (member, from, to) => {
    if (from === undefined) return literal(member);
    return from > to ? "" : `${literal(from)}-${literal(to)}`;
  });
  return `[${negated ? "^" : ""}${members}]`;
}

function literal(member: string): string {
  return member.replace(/[\\^\]-]/, "\\$&");
}
