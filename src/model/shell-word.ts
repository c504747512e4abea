const PLAIN = /^[\p{L}\p{M}\p{N}_@%+=:,./-]+$/u;

/** A value as one word of a suggested command, so that sh, bash, zsh and fish read it back as is. */
export function shellWord(text: string): string {
  if (PLAIN.test(text) && !text.startsWith("=")) return text;
  // Fish reads a backslash inside single quotes as an escape, so it goes outside them.
  return `'${text.replace(/['\\]/g, "'\\$&'")}'`;
}

/** As `shellWord`, for a path: the shell still expands `~`, and no program takes it for a flag. */
export function shellPath(path: string): string {
  if (path === "~") return path;
  if (path.startsWith("~/")) return `~/${shellWord(path.slice(2))}`;
  return shellWord(path.startsWith("-") ? `./${path}` : path);
}
