import { MAX_FILE_SIZE } from "../../model/limits.js";
import { FLOAT_MARK, Float } from "../options.js";
import { notDefined, stepLimitError } from "./errors.js";
import { repr } from "./python/print.js";
import { isList, isTuple, type Py } from "./python/values.js";

export const MISSING = "\0missing";
const KEYS = "\0keys";
const TUPLE = "\0tuple";

/** What moving one item costs, in characters of text. */
const ITEM_COST = 400;

/**
 * Converts values for minijinja and back. minijinja sorts a dict's keys, has no tuples, and turns
 * 1.0 into 1, so such values are encoded. All data passes through here, so this class also stops a
 * template whose data grows without end.
 */
export class Bridge {
  #budget = 2 * MAX_FILE_SIZE;

  send(value: Py): unknown {
    this.#charge(value);
    if (value instanceof Float)
      return { [FLOAT_MARK]: Object.is(value.value, -0) ? "-0" : String(value.value) };
    if (isList(value)) {
      const list = value.map((item) => this.send(item));
      return isTuple(value) ? { [TUPLE]: list } : list;
    }
    if (!(value instanceof Map)) return value;
    const members = [...value].map(([key, item]) => [slotOf(key), this.send(item)]);
    return Object.fromEntries([...members, [KEYS, [...value.keys()]]]);
  }

  receive(value: unknown): Py {
    this.#charge(value);
    if (Array.isArray(value)) return value.map((item) => this.receive(item));
    if (!(value instanceof Map)) return (value ?? null) as Py;
    if (value.has(MISSING)) throw notDefined(value.get(MISSING));
    if (value.has(FLOAT_MARK)) return new Float(Number(value.get(FLOAT_MARK)));
    if (value.has(TUPLE)) return Object.freeze(this.receive(value.get(TUPLE))) as Py;
    const keys: Py[] = value.get(KEYS) ?? [...value.keys()];
    return new Map(keys.map((key) => [key ?? null, this.receive(value.get(slotOf(key ?? null)))]));
  }

  #charge(value: unknown): void {
    this.#budget -= ITEM_COST + (typeof value === "string" ? value.length : 0);
    if (this.#budget < 0) throw stepLimitError();
  }
}

/** Only strings can be keys on the way in. */
function slotOf(key: Py): string {
  return typeof key === "string" ? key : `\0${repr(key)}`;
}
