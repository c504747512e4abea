import { createHash } from "node:crypto";

/** The same seed gives the same choices, on every platform. */
export class Random {
  draws = 0;

  constructor(seed) {
    this.seed = seed;
  }

  fraction() {
    const hash = createHash("sha256")
      .update(`${this.seed} ${this.draws++}`)
      .digest();
    return hash.readUInt32BE() / 2 ** 32;
  }

  chance(probability) {
    return this.fraction() < probability;
  }

  /** Undefined for an empty list. */
  pick(items) {
    return items[Math.floor(this.fraction() * items.length)];
  }

  weighted(items) {
    return this.pick(items.flatMap((item) => Array(item.weight).fill(item)));
  }
}
