const TOKEN = /\*+|\[(?:!.|[^!])[^\]]*\]|./gs;

/** A pattern of Python's `fnmatch`: `*` crosses slashes, and only brackets escape. */
export function fnmatch(pattern: string): RegExp {
  return new RegExp(`^${pattern.replace(TOKEN, translate)}$`, "s");
}

/** The pattern that matches exactly this name. */
export function escapeFnmatch(name: string): string {
  return name.replace(/[*?[]/g, "[$&]");
}

function translate(token: string): string {
  if (token.startsWith("*")) return ".*";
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
