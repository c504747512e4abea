/**
 * Directories that many programs share. A neighbour in one of them does not show which package a
 * file belongs to.
 */
const SHARED = /^(?:\.config|\.local|\.local\/share|Library|Library\/Application Support)$/;

/** The directories above a relative target that belong to one program, nearest first. */
export function ownDirectoriesOf(relative: string): string[] {
  const names = relative.split("/");
  return names
    .map((_, depth) => names.slice(0, depth).join("/"))
    .filter((directory) => directory !== "" && !SHARED.test(directory))
    .reverse();
}

/** The program that a target configures: `.vimrc` gives vim, `.config/foot/foot.ini` foot. */
export function programOf(relative: string): string {
  const path = ownDirectoriesOf(relative).at(-1) ?? relative;
  const name = path.slice(path.lastIndexOf("/") + 1).replace(/^\.+/, "");
  return name.replace(/(?<=.)(?:[._].*|rc|config)$/s, "") || "home";
}
