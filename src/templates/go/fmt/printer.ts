import { compareStrings } from "../strings.js";
import { typeName } from "../types.js";
import { type GoMap, type GoStruct, type GoValue, MAX_SIZE } from "../values.js";
import { formatScalar, pad, type Scalar, type Spec } from "./verbs.js";

const MAX_DEPTH = 200;

/** Collects values as Go's `fmt` prints them. */
export class Printer {
  text = "";

  write(text: string): void {
    this.text += text;
    if (this.text.length > MAX_SIZE) throw new Error("the text would be too large");
  }

  print(value: GoValue, spec: Spec): void {
    if (value === null || value === undefined)
      this.write("vT".includes(spec.verb) ? pad("<nil>", spec) : `%!${spec.verb}(<nil>)`);
    else if (spec.verb === "T") this.#scalar(typeName(value), { ...spec, verb: "s" });
    else if (typeof value !== "object") this.#scalar(value, spec);
    else if (spec.verb === "p") throw new Error("%p would print an address in memory");
    else if (spec.verb === "w") this.#badVerb(value, spec);
    else this.#value(value, spec, 0);
  }

  #value(value: GoValue, spec: Spec, depth: number): void {
    if (depth > MAX_DEPTH) throw new Error("a value is nested too deeply, or contains itself");
    if (value === null || value === undefined)
      this.write(spec.asSource ? "interface {}(nil)" : "<nil>");
    else if (typeof value !== "object") this.#scalar(value, spec);
    else if (Array.isArray(value)) this.#list(value, spec, depth + 1);
    else if (value instanceof Map) this.#map(value, spec, depth + 1);
    else this.#struct(value, spec, depth + 1);
  }

  #scalar(value: Scalar, spec: Spec): void {
    const text = formatScalar(value, spec);
    if (text === undefined) this.#badVerb(value, spec);
    else this.write(text);
  }

  #badVerb(value: GoValue, spec: Spec): void {
    this.write(`%!${spec.verb}(${typeName(value)}=`);
    this.#value(value, { ...spec, verb: "v" }, 0);
    this.write(")");
  }

  #list(list: readonly GoValue[], spec: Spec, depth: number): void {
    this.write(spec.asSource ? "[]interface {}{" : "[");
    this.#separated(list, spec, (item) => this.#value(item, spec, depth));
    this.write(spec.asSource ? "}" : "]");
  }

  #map(map: GoMap, spec: Spec, depth: number): void {
    this.write(spec.asSource ? "map[string]interface {}{" : "map[");
    this.#separated([...map.keys()].sort(compareStrings), spec, (key) => {
      this.#scalar(key, spec);
      this.write(":");
      this.#value(map.get(key), spec, depth);
    });
    this.write(spec.asSource ? "}" : "]");
  }

  #struct(struct: GoStruct, spec: Spec, depth: number): void {
    const { text, type, fields, encoded } = struct;
    // A named number, such as a duration, takes the verbs of a number as well.
    const isText = text !== undefined && "vsxXq".includes(spec.verb) && !spec.asSource;
    if (isText || typeof encoded === "bigint") {
      this.#value(isText ? text : encoded, spec, depth);
      return;
    }
    if (text !== undefined || spec.asSource || type.startsWith("*"))
      throw new Error(`dot cannot print the inside of a ${type}`);
    this.write("{");
    this.#separated([...fields], spec, ([name, value]) => {
      if (spec.withNames) this.write(`${name}:`);
      this.#value(value, spec, depth);
    });
    this.write("}");
  }

  #separated<Item>(items: readonly Item[], spec: Spec, print: (item: Item) => void): void {
    for (const [index, item] of items.entries()) {
      if (index > 0) this.write(spec.asSource ? ", " : " ");
      print(item);
    }
  }
}
