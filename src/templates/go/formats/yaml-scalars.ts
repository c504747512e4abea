import { sprint } from "../print.js";
import type { GoValue } from "../values.js";

// chezmoi's YAML library follows neither YAML 1.1 nor 1.2: `yes` and `1e3` are strings, `0644` is
// octal, and a number may have underscores anywhere.

const WORDS: ReadonlyMap<string, GoValue> = new Map(
  (
    [
      [" ~ null Null NULL", null],
      ["true True TRUE", true],
      ["false False FALSE", false],
      [".inf .Inf .INF", Infinity],
      ["-.inf -.Inf -.INF", -Infinity],
      [".nan .NaN .NAN", NaN],
    ] as const
  ).flatMap(([words, value]) => words.split(" ").map((word) => [word, value] as const)),
);

const INTEGER = /^(?:0x[\da-fA-F]+|0o[0-7]+|0b[01]+|0|[1-9]\d*)$/;
const FLOAT = /^[+-]?(?:\d+\.\d*|\.\d+)(?:[eE][+-]?\d+)?$/;

/** The value of a scalar without quotes. */
export function plainValue(text: string): GoValue {
  if (WORDS.has(text)) return WORDS.get(text);
  const number = toNumber(text);
  return number !== undefined && fits(number) ? number : text;
}

/** What each standard tag makes of a value. Undefined refuses it. */
const TAGS: Readonly<Record<string, (value: GoValue) => GoValue>> = {
  str: (value) => (value === null ? "" : sprint(value)),
  null: () => null,
  int: (value) => (/^-?\d{1,18}$/.test(sprint(value)) ? BigInt(sprint(value)) : undefined),
  float(value) {
    if (typeof value === "number") return value;
    return /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(sprint(value)) ? Number(value) : undefined;
  },
  bool(value) {
    const word = sprint(value).toLowerCase();
    return /^(?:[01tf]|true|false|yes|no)$/.test(word) ? /^[1ty]/.test(word) : undefined;
  },
};

/** The value of a scalar with a tag. A string may have any tag of the user's own. */
export function taggedValue(tag: string, value: GoValue): GoValue {
  const standard = /^tag:yaml\.org,2002:(.*)/.exec(tag)?.[1];
  if (standard === undefined) return typeof value === "string" ? value : undefined;
  return Object.hasOwn(TAGS, standard) ? TAGS[standard]?.(value) : undefined;
}

const OLD_BOOLEAN = /^(?:[yYnN]|[Yy]es|YES|[Nn]o|NO|[Oo]n|ON|[Oo]ff|OFF)$/;
const SYNTAX = /^[*&[\]{},!|>%'"@` ]|[: ]$|[#\\]|[:-] |^-$/;
const CLOCK = String.raw`(?:[01]?\d|2[0-3]):[0-5]\d:[0-5]\d(?:[.,]\d+)?`;
const ZONE = String.raw`(?:Z|[+-](?:[01]\d|2[0-4]):(?:[0-5]\d|60))`;
const DATE = new RegExp(String.raw`^(\d{4}-\d\d-\d\d)(?:[Tt]${CLOCK}${ZONE}| +${CLOCK})?$`);
const TIME_OF_DAY = /^(?:[01]?\d|2[0-3]):[0-5]?\d$/;

/** Whether chezmoi puts a string in quotes. It does not for `.inf` and `.nan`. */
export function needsQuotes(text: string): boolean {
  if (WORDS.has(text)) return typeof WORDS.get(text) !== "number";
  return (
    [SYNTAX, OLD_BOOLEAN, TIME_OF_DAY].some((pattern) => pattern.test(text)) ||
    toNumber(text) !== undefined ||
    startsWithHugeInteger(text) ||
    isRealDate(DATE.exec(text)?.[1])
  );
}

/** Go stops reading an integer when it overflows, and so never sees what follows. */
function startsWithHugeInteger(text: string): boolean {
  const start = /^\+?-?(?:0x[\da-fA-F_]+|0o[0-7_]+|0b[01_]+|0[0-7_]*|[1-9][\d_]*)/.exec(text)?.[0];
  const dots = text.split(".").length - 1;
  if (start === undefined || dots > (/[xob]/.test(start) ? 1 : 0)) return false;
  return (toNumber(start.replace("-", "")) ?? 0) >= 2n ** 64n;
}

function isRealDate(date: string | undefined): boolean {
  return date !== undefined && new Date(date).toJSON()?.startsWith(date) === true;
}

function toNumber(text: string): bigint | number | undefined {
  if (!/^[-+.\d]/.test(text)) return undefined;
  const sign = text.startsWith("-") ? "-" : "";
  const digits = text.replace(/^\+?-?|_/g, "");
  if (FLOAT.test(sign + digits)) return Number(sign + digits);
  const integer = digits.replace(/^0(?=\d)/, "0o");
  if (!INTEGER.test(integer)) return undefined;
  return sign ? -BigInt(integer) : BigInt(integer);
}

function fits(number: bigint | number): boolean {
  if (typeof number === "number") return Number.isFinite(number);
  return number >= -(2n ** 63n) && number < 2n ** 64n;
}
