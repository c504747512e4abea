import { Float } from "../../options.js";
import { TemplateError } from "../errors.js";
import type { Keywords } from "./builtin.js";
import { fixed, repr, str } from "./print.js";
import { dict, integer, isTuple, itemOf, items, number, type Py, text } from "./values.js";

const SPECIFICATION =
  /^(?:(?<fill>.)?(?<align>[<>^]))?(?<sign>[-+ ])?(?<prefix>#)?(?<zero>0)?(?<width>\d+)?(?<group>,)?(?:\.(?<precision>\d+))?(?<type>[sdeEfgGxXob%])?$/su;
const PERCENT = /%(?:\((\w+)\))?([-+ #0]*)(\d*(?:\.\d+)?)[hlL]?(.?)/gs;
const FIELD = /\{\{|\}\}|\{(\w*)((?:\[\w+\])*)(?:!([rs]))?(?::([^{}]*))?\}|[{}]/g;
const RADIX: Readonly<Record<string, number>> = { d: 10, x: 16, X: 16, o: 8, b: 2 };

/** `"%s" % values`. */
export function percentFormat(template: string, values: Py): string {
  const queue = isTuple(values) ? items(values) : [values];
  const result = template.replace(
    PERCENT,
    (field, key, flags: string, size: string, type: string) => {
      if (type === "%") return "%";
      if (!/^[srdiueEfgGxXo]$/.test(type)) unsupported(field);
      const value = key ? dict(values).get(key) : queue.shift();
      if (value === undefined) throw new TemplateError(`there is no value for ${field}`);
      const left = flags.includes("-");
      if (type === "s" || type === "r") {
        return formatValue((type === "s" ? str : repr)(value), (left ? "<" : ">") + size);
      }
      const sign = flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
      const zero = flags.includes("0") && !left ? "0" : "";
      const style = (left ? "<" : "") + sign + (flags.includes("#") ? "#" : "") + zero;
      if (/[efg]/i.test(type)) return formatValue(value, style + size + type);
      // Only in this format can a whole number have a precision, which is its least number of
      // digits.
      const [width, least = 0] = size.split(".");
      return /[diu]/.test(type)
        ? formatValue(Math.trunc(number(value)), `${style}${width}d`, Number(least))
        : formatValue(value, style + width + type, Number(least));
    },
  );
  if (queue.length > 0 && isTuple(values)) throw new TemplateError("too many values to format");
  return result;
}

/** `"{}".format(value)`. */
export function braceFormat(template: string, args: readonly Py[], keywords: Keywords): string {
  let next = 0;
  return template.replace(FIELD, (field, name: string | undefined, path: string, as, style) => {
    if (field === "{{" || field === "}}") return field.slice(1);
    if (name === undefined) return unsupported(template);
    let value = /^\d*$/.test(name) ? args[name ? Number(name) : next++] : keywords.get(name);
    for (const key of path.match(/\w+/g) ?? []) {
      value = itemOf(value ?? null, /^\d+$/.test(key) ? Number(key) : key);
    }
    if (value === undefined) throw new TemplateError(`there is no value for ${field}`);
    if (as) value = (as === "r" ? repr : str)(value);
    return style ? formatValue(value, style) : str(value);
  });
}

/** `left` says how much of the missing width goes in front. */
export function pad(
  value: string,
  width: number,
  fill: string,
  left: (gap: number) => number,
): string {
  const gap = Math.max(0, width - [...value].length);
  return fill.repeat(left(gap)) + value + fill.repeat(gap - left(gap));
}

function formatValue(value: Py, style: string, leastDigits = 0): string {
  const parts = SPECIFICATION.exec(style)?.groups ?? unsupported(style);
  const { zero, precision, sign = "-", fill = zero ?? " " } = parts;
  const width = Number(parts.width ?? 0);
  const isText = typeof value === "string" || parts.type === "s";
  const aligned = (body: string, align = parts.align ?? (isText ? "<" : ">")): string =>
    pad(body, width, fill, (gap) => (align === "<" ? 0 : align === ">" ? gap : gap >> 1));
  if (isText && (parts.type ?? "s") === "s") {
    return aligned([...text(value)].slice(0, precision ? Number(precision) : undefined).join(""));
  }

  const type = parts.type ?? (value instanceof Float ? "" : "d");
  const radix = RADIX[type];
  if ((precision && (radix || !type)) || (parts.group && zero)) unsupported(style);
  if (parts.prefix && !radix) unsupported(style);
  const size = Math.abs(radix ? integer(value) : number(value));
  let digits = radix ? size.toString(radix).padStart(leastDigits, "0") : repr(new Float(size));
  if (type === "f") digits = fixed(size, Number(precision ?? 6));
  if (type === "%") digits = `${fixed(size * 100, Number(precision ?? 6))}%`;
  if (/e/i.test(type)) digits = scientific(size, Number(precision ?? 6));
  if (/g/i.test(type)) digits = general(size, Number(precision ?? 6) || 1);
  if (/[XEG]/.test(type)) digits = digits.toUpperCase();
  if (parts.group) digits = digits.replace(/^\d+/, (whole) => BigInt(whole).toLocaleString("en"));
  const base = parts.prefix && radix && radix !== 10 ? `0${type}` : "";
  const lead = (number(value) < 0 ? "-" : sign.replace("-", "")) + base;
  return aligned(
    lead + (zero && !parts.align ? digits.padStart(width - lead.length, "0") : digits),
  );
}

/** JavaScript rounds an exact tie up, and Python to the even digit. */
function scientific(size: number, decimals: number): string {
  const [exact = "", power] = size.toExponential(100).split("e");
  const kept = exact.slice(0, decimals + 2);
  const isEvenTie = /^50*$/.test(exact.slice(kept.length)) && /[02468]\.?$/.test(kept);
  const rounded = isEvenTie ? `${kept.replace(/\.$/, "")}e${power}` : size.toExponential(decimals);
  return rounded.replace(/(?<=e[-+])\d$/, "0$&");
}

/** The format `g`: so many significant digits, without the zeros at their end. */
function general(size: number, significant: number): string {
  const long = scientific(size, significant - 1);
  const power = Number(long.split("e")[1]);
  const digits = power < -4 || power >= significant ? long : fixed(size, significant - 1 - power);
  return digits.includes(".") ? digits.replace(/\.?0*(?=e|$)/, "") : digits;
}

function unsupported(style: string): never {
  throw new TemplateError(`the format "${style}" is not supported`, "use a simpler format");
}
