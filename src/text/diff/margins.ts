const LF = 0x0a;

/** Comparing a block in native code is far quicker than comparing its bytes one by one. */
const BLOCK = 1024;

/** How many bytes two texts share at their start and at their end, in whole lines. */
export function sharedMargins(a: Buffer, b: Buffer): { head: number; tail: number } {
  const shorter = Math.min(a.length, b.length);
  let same = 0;
  while (same + BLOCK <= shorter && a.compare(b, same, same + BLOCK, same, same + BLOCK) === 0) {
    same += BLOCK;
  }
  while (same < shorter && a[same] === b[same]) same++;
  const head = a.subarray(0, same).lastIndexOf(LF) + 1;

  const room = shorter - head;
  const isSameBlock = (back: number): boolean =>
    a.compare(
      b,
      b.length - back - BLOCK,
      b.length - back,
      a.length - back - BLOCK,
      a.length - back,
    ) === 0;
  let back = 0;
  while (back + BLOCK <= room && isSameBlock(back)) back += BLOCK;
  while (back < room && a[a.length - back - 1] === b[b.length - back - 1]) back++;
  const lineEnd = a.indexOf(LF, a.length - back);
  return { head, tail: lineEnd < 0 ? 0 : a.length - lineEnd - 1 };
}
