import { LIBRARY } from "../../../src/templates/go/library/index.js";

// Each sample is a function from a `Random` to an expression of a template.

const oneOf =
  (...choices) =>
  (random) => {
    const choice = random.pick(choices);
    return typeof choice === "function" ? choice(random) : choice;
  };
const several = (random, most, sample) =>
  Array.from({ length: Math.floor(random.fraction() * (most + 1)) }, () => sample(random));
const words = (text) => oneOf(...text.split(" "));
const joined = (most, piece) => (random) => several(random, most, piece).join("");
const inOrder =
  (...samples) =>
  (random) =>
    samples.map((sample) => sample(random)).join("");
const quoted = (sample) => (random) => `"${sample(random)}"`;
const raw = (sample) => (random) => `\`${sample(random)}\``;
const call =
  (name, ...samples) =>
  (random) =>
    `(${name} ${samples.map((sample) => sample(random)).join(" ")})`;
const many = (most, sample) => (random) => several(random, most, sample).join(" ");

const plain = oneOf(words("a b ab A B ABc 1 20 _ - . / , + $ k"), " ", " ", "\\n");
const unusual = words(String.raw`é É ß ǆ İ ſ Σ 世 😀 \u00a0 \u0085 \t \r \v \xff \xc3 \" \\`);
const text = quoted(oneOf(joined(2, plain), joined(12, plain), joined(8, oneOf(plain, unusual))));
const integer = words("-7 -2 -1 0 0 1 1 2 3 4 5 7 9 12");
const float = words("0.0 0.1 0.5 -0.5 1.0 1.005 2.5 -2.675 1e-7 123456789.125 1e15");
const numeral = quoted(joined(4, words("0 1 7 9 1 0 . - + _ e 0x 0b inf")));
const number = oneOf(integer, float, numeral, words("9223372036854775807 -9223372036854775808"));
const key = words('"a" "b" "c"');
const scalar = oneOf(key, text, integer, float, words('nil true false "" 0'));
const value = (depth) => (depth === 0 ? scalar : oneOf(scalar, list(depth), dict(depth)));
const list = (depth) => call("list", many(4, value(depth - 1)));
const dict = (depth) =>
  call(
    "dict",
    many(
      4,
      inOrder(key, () => " ", depth > 1 ? oneOf(value(1), dict(depth - 1)) : scalar),
    ),
  );
const anything = value(2);

const repeat = oneOf("", "", "", words("* + ? *? +? ?? {2} {0,2} {1,} {,1}"));
const atom = oneOf(
  words("a b a b A 1 . . - , k"),
  words(String.raw`\d \w \s \S \W \. \n [ab] [^a] [a-c\d] [\s,-] [^\n] ^ $ \b \B \A \z`),
  words(String.raw`a b é \pL [[:upper:]] []a] [a-\d] \1 \Qa.\E \x61 ( ] { | |`),
);
const sequence = (part) => joined(3, inOrder(part, repeat));
const group = inOrder(
  words("( ( ( (?: (?P<n> (?i:"),
  sequence(atom),
  oneOf(
    "",
    inOrder(() => "|", sequence(atom)),
  ),
  () => ")",
);
const pattern = raw(
  inOrder(
    oneOf("", "", "", words("(?i) (?m) (?s) (?ms) (?U)")),
    sequence(oneOf(atom, atom, group)),
  ),
);
// biome-ignore lint/suspicious/noTemplateCurlyInString: Go names a group so.
const replacement = quoted(joined(3, words("- x $0 $1 $2 ${1} $n ${n} $$ $ $01 ${")));

const suffix = oneOf("", "", "", "", words("-0 -rc.1 -rc.10 -rc -1.a -01 +x -a+x"));
const dotted = (part) => (random) => [part(random), ...several(random, 2, part)].join(".");
const version = quoted(inOrder(oneOf("", "", "v"), dotted(words("0 0 1 1 2 01")), suffix));
const term = inOrder(
  oneOf("", words("= != > < >= => <= =< ~ ~> ^ ^")),
  oneOf("", "", " "),
  dotted(words("0 0 1 1 2 x *")),
  suffix,
);
const constraint = quoted(
  inOrder(term, joined(1, inOrder(oneOf(" ", ", ", " , ", " || ", " - "), term))),
);

const field = words(
  "2006 06 Jan January 1 01 Mon Monday 2 _2 02 __2 002 15 3 03 4 04 5 05 PM pm Z07:00 -0700 -07 Z07:00:00 05.000 05.999 05,9",
);
const layoutText = joined(6, inOrder(field, oneOf(" ", " ", "-", ":", "T", "")));
const layout = quoted(
  oneOf(
    layoutText,
    inOrder(layoutText, () => " MST"),
  ),
);
const seconds = (random) => String(Math.floor(random.fraction() * 2e9));
const zone = quoted(
  words("UTC Local Europe/Paris America/Los_Angeles Asia/Kolkata Australia/Adelaide"),
);
const duration = quoted(
  inOrder(
    oneOf("", "-"),
    joined(3, inOrder(words("0 1 90 1.5 .25 1000"), words("ns us ms s m h h d"))),
  ),
);
const time = (random) =>
  call(
    "dateModify",
    duration,
    () =>
      `(toDate "2006-01-02 15:04:05 -0700" (dateInZone "2006-01-02 15:04:05 -0700" ${seconds(random)} ${zone(random)}))`,
  )(random);
const layoutAndDate = (random) => {
  const chosen = layout(random);
  return `${chosen} (dateInZone ${random.chance(0.8) ? chosen : layout(random)} ${time(random)} ${zone(random)})`;
};

const path = quoted(joined(7, words("/ / . .. a b.c")));
const urlPiece = oneOf(words("a b.c / / : :80 @ ? # %41 %2F % é * [::1]"), " ");
const url = quoted(inOrder(oneOf("", "x://", "HTTP://", "x:", "//"), joined(6, urlPiece)));
const urlPart = inOrder(
  quoted(words("scheme host path query opaque fragment")),
  () => " ",
  quoted(joined(3, urlPiece)),
);
const typeName = quoted(
  oneOf(words("string bool float64 int map slice invalid <nil>"), "map[string]interface {}"),
);

const BY_TYPE = {
  any: anything,
  bool: words("true false"),
  int: integer,
  float,
  string: text,
  map: dict(3),
};

/** Arguments for the functions to which few values of the right type mean anything. */
const ARGUMENTS = [
  [
    /^(?:add1?f?|(?:sub|mul|div|max|min)f?|mod|biggest|ceil|floor|int|int64|float64|toDecimal)$/,
    number,
  ],
  [/^atoi$/, [numeral]],
  [/^round$/, [number, integer, many(1, float)]],
  [/^(?:must)?(?:first|last|rest|initial|reverse|compact|uniq|sortAlpha|concat)$/i, list(2)],
  [/^(?:must)?(?:append|push|prepend|without)$/i, [list(2), value(1)]],
  [/^(?:must)?has$/i, [scalar, list(1)]],
  [/^(?:must)?slice$/i, [list(1), many(2, words("-1 0 1 2"))]],
  [/^(?:must)?chunk$/i, [words("1 2 3"), list(1)]],
  [/^(?:get|unset|hasKey|pick|omit)$/, [dict(1), key]],
  [/^dig$/, [many(3, key), scalar, dict(3)]],
  [
    /^setValueAtPath$/,
    [oneOf(quoted(dotted(words("a b c"))), call("list", many(2, key))), scalar, dict(3)],
  ],
  [/^deleteValueAtPath$/, [quoted(dotted(words("a b c"))), dict(3)]],
  [/^(?:os)?(?:base|clean|dir|ext|isAbs|joinPath)$/i, path],
  [/^b64dec$/, [call("b64enc", text)]],
  [/^b32dec$/, [call("b32enc", text)]],
  [/^hexDecode$/, [call("hexEncode", text)]],
  [/^mozillaInstallHash$/, [call("repeat", words("1 2 3 9"), text)]],
  [/^abbrevboth$/, [integer, integer, call("repeat", words("2 3"), text)]],
  [/^(?:kindIs|typeIs|typeIsLike)$/, [typeName, anything]],
  [/regex(?:Match|Find)$/i, [pattern, text]],
  [/regex(?:FindAll|Split)$/i, [pattern, text, words("-1 -1 0 1 2 3")]],
  [/regexReplaceAll/i, [pattern, text, replacement]],
  [/^replaceAllRegex$/, [pattern, replacement, text]],
  [/^semver$/, [version]],
  [/^semverCompare$/, [constraint, version]],
  [/^date$/, [layout, oneOf(seconds, time)]],
  [/^date_?in_?zone$/i, [layout, oneOf(seconds, time), zone]],
  [/^(?:htmlDate|unixEpoch)$/, [time]],
  [/^htmlDateInZone$/, [time, zone]],
  [/date_?modify$/i, [duration, time]],
  [/toDate$/i, [layoutAndDate]],
  [/^duration$/, [quoted(oneOf(integer, seconds))]],
  [/^durationRound$/, [duration]],
  [/^urlParse$/, [url]],
  [/^urlJoin$/, [oneOf(call("urlParse", url), call("dict", many(5, urlPart)))]],
];

/** These read the clock for an argument that is no time. */
const NEEDS_FITTING = /^(?:date|dateInZone|date_in_zone|htmlDate|htmlDateInZone)$/;

/** A call of a function. One in seven has arguments of any type and number. */
export function randomCall(name, random) {
  if (!NEEDS_FITTING.test(name) && random.chance(1 / 7))
    return call(name, many(3, anything))(random);
  const special = ARGUMENTS.find(([names]) => names.test(name))?.[1];
  if (Array.isArray(special)) return call(name, ...special)(random);
  const { parameters, rest } = LIBRARY[name];
  const sample = (type) => special ?? BY_TYPE[type];
  return call(name, ...parameters.map(sample), ...(rest ? [many(3, sample(rest))] : []))(random);
}

const method =
  (receiver, ...calls) =>
  (random) =>
    `(${receiver(random)}.${oneOf(...calls)(random)})`;
const taking =
  (names, ...samples) =>
  (random) =>
    [words(names), ...samples].map((sample) => sample(random)).join(" ");
const span = method(time, taking("Sub", time));

export const randomMethodCall = oneOf(
  method(
    time,
    words(
      "String Unix UnixMilli UnixMicro UnixNano Year Month Weekday Day YearDay Hour Minute Second Nanosecond UTC Local IsZero",
    ),
    taking("Format", layout),
    taking("Before After Equal Compare Sub", time),
    taking("Add Truncate", oneOf(span, seconds)),
    taking("AddDate", integer, integer, integer),
  ),
  method(
    span,
    words("String Hours Minutes Seconds Milliseconds Nanoseconds"),
    taking("Round", seconds),
  ),
  method(
    call("semver", version),
    words(
      "String Original Major Minor Patch Prerelease Metadata IncMajor IncMinor IncPatch IncPatch.Original",
    ),
    taking(
      "Compare Equal LessThan LessThanEqual GreaterThan GreaterThanEqual",
      call("semver", version),
    ),
    taking("SetPrerelease SetMetadata", oneOf(key, text)),
  ),
);
