export function formatMode(mode: number): string {
  return mode.toString(8).padStart(4, "0");
}

export function isExecutable(mode: number): boolean {
  return (mode & 0o100) !== 0;
}

export function isPrivate(mode: number): boolean {
  return (mode & 0o077) === 0;
}

/** The most that a file gets where no manifest gives it a mode: only its owner may write. */
export function usualMode(executable: boolean): number {
  return executable ? 0o755 : 0o644;
}

/** Whether a mode is narrower than usual. git does not store that, so the manifest has to. */
export function isWorthRecording(mode: number): boolean {
  return (usualMode(isExecutable(mode)) & ~mode) !== 0;
}

/** Whether `mode` lets group or others do something that `limit` does not. */
export function isWider(mode: number, limit: number): boolean {
  return (mode & ~limit & 0o077) !== 0;
}

/** Sets or clears the executable bit, for all who may read, and keeps the rest. */
export function withExecutable(mode: number, executable: boolean): number {
  if (isExecutable(mode) === executable) return mode;
  return executable ? mode | 0o100 | ((mode & 0o044) >> 2) : mode & ~0o111;
}

/** `mode` with the bits that differ between `from` and `to` changed in the same way. */
export function withChange(mode: number, from: number, to: number): number {
  const changed = from ^ to;
  return (mode & ~changed) | (to & changed);
}

/** `mode` without what would let group or others read or write more than `limit` does. */
export function narrowedTo(mode: number, limit: number): number {
  return mode & (isPrivate(limit) ? 0o700 : ~(~limit & 0o066));
}

/** A source is never wider than its target, and its owner can always edit it. */
export function sourceMode(targetMode: number): number {
  return (targetMode & 0o777) | 0o600;
}
