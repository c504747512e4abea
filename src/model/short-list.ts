/** Such as "a, b and 3 more", where at most `limit` are named. */
export function shortList(names: readonly string[], limit: number): string {
  const more = names.length > limit ? ` and ${names.length - limit} more` : "";
  return names.slice(0, limit).join(", ") + more;
}
