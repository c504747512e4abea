import { deepCopy, type GoMap, type GoValue } from "../values.js";

/**
 * A template's own copy of its data, which functions such as `set` may change. Most templates read a
 * few keys, so each top-level key is copied when it is first reached.
 */
export class DataCopy {
  readonly root: GoValue;
  readonly #shared: Set<string>;

  constructor(data: GoValue) {
    this.root = data instanceof Map ? new Map(data) : deepCopy(data);
    this.#shared = new Set(data instanceof Map ? data.keys() : []);
  }

  get(map: GoMap, key: string): GoValue {
    if (map === this.root && this.#shared.delete(key)) map.set(key, deepCopy(map.get(key)));
    return map.get(key);
  }

  /** Call it before a value's items are reached other than by `get`. */
  complete(value: GoValue): void {
    if (value !== this.root || !(value instanceof Map)) return;
    for (const key of this.#shared) this.get(value, key);
  }
}
