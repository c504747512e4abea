/** Unicode's white space, as Go knows it: with U+0085, and without a byte order mark. */
const SPACE = /[\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/;
const BLANK = new RegExp(`^${SPACE.source}*$`);

/** Whether there is nothing but white space. */
export function isBlank(bytes: Buffer): boolean {
  const first = bytes[0] ?? 0;
  const startsWithText = first > 0x20 && first < 0x80;
  return !startsWithText && BLANK.test(bytes.toString());
}

/** Go's `strings.TrimSpace`. */
export function trimSpace(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && SPACE.test(text.charAt(start))) start++;
  while (end > start && SPACE.test(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}
