import type { Path } from "../model/paths.js";
import { isSecretName } from "./secrets-names.js";

// The secrets that this process knows of.

/** Each secret value, with the name of its variable. */
export type SecretValues = ReadonlyMap<string, string>;

export const MASK = "********";

/** A shorter value counts only as a whole word. */
const MIN_LENGTH = 6;

/** What templates have been given, or have made of that. It counts in their output. */
const given = new Map<string, string>();
/** What is unlikely to stand in a file by chance, and so counts in any. */
const distinctive = new Map<string, string>();
/** What counts in one target: all that was ever rendered into it. */
const byTarget = new Map<Path, Map<string, string>>();
/** What each target's last render holds. */
const rendered = new Map<Path, SecretValues>();
const wholeFiles = new Set<Path>();

/** Notes a secret. Its lines count one by one, since a template or a person may take just one. */
export function noteSecret(name: string, text: string): void {
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  // `pass` and others keep further fields as `name: value`.
  const fields = lines.flatMap((line) => {
    const [, field = "", value = ""] =
      /^"?([\w -]{1,40})"? *[:=] *["']?(.+?)["']?,?$/.exec(line) ?? [];
    return isSecretName(field) ? value : [];
  });
  for (const [at, part] of [...lines, ...fields].entries()) {
    if (NO_SECRET.test(part)) continue;
    const isAside = at > 0 && at < lines.length && /\s/.test(part);
    for (const value of [part, JSON.stringify(part).slice(1, -1)]) {
      given.set(value, name);
      if (!isAside && isDistinctive(value)) distinctive.set(value, name);
    }
  }
}

/** A switch, or a line of armor or punctuation, hides nothing. */
const NO_SECRET = /^(?:true|false|yes|no|on|off|none|null|-----.*-----|[\s{}[\],"'-]*)$/i;
const A_PATH = /^~?\/[\w.-]+\/[\w./-]*$/;

/** Notes all that a variable holds under a secret name. */
export function noteVariable(name: string, value: unknown): void {
  for (const [owner, text] of textsIn(value, name, isSecretName(name))) {
    if (!A_PATH.test(text)) noteSecret(owner, text);
  }
}

/** What a filter, method or operator makes of a secret is one too. */
export function noteResult(args: readonly unknown[], result: unknown): void {
  if (given.size === 0 || typeof result === "number") return;
  const used = valuesIn(args.filter((arg) => typeof arg === "string").join("\n"), given);
  const [name] = used.values();
  if (name === undefined) return;
  for (const [, text] of textsIn(result, name, true)) {
    if (valuesIn(text, used).size > 0) continue;
    for (const line of text.split(/[\r\n]+/)) {
      if (!NO_SECRET.test(line)) given.set(line.trim(), name);
    }
  }
}

/** Notes which secrets a target's render holds. `text` is asked for only if there may be any. */
export function noteRender(target: Path, text: () => string): void {
  const values = given.size > 0 ? valuesIn(text(), given) : new Map();
  if (values.size > 0 || byTarget.has(target)) noteTarget(target, values, values);
  else rendered.set(target, values);
}

/** Notes what a ledger knows of a target. A render of this run has the last word on what it holds. */
export function recallTarget(target: Path, ever: SecretValues, present: SecretValues): void {
  noteTarget(target, ever, rendered.get(target) ?? present);
}

/** Notes a file that is secret as a whole, although dot does not encrypt its source. */
export function noteSecretFile(path: Path): void {
  wholeFiles.add(path);
}

export function isSecretFile(path: Path): boolean {
  return wholeFiles.has(path);
}

/** The secrets in a target's last render. */
export function renderedInto(target: Path): SecretValues {
  return rendered.get(target) ?? new Map();
}

/** Whether every version of a file counts as secret, whatever it holds. */
export function isSecretTarget(path: Path): boolean {
  return wholeFiles.has(path) || (rendered.get(path)?.size ?? 0) > 0;
}

/** The values that are secrets in a file. */
export function secretValuesFor(path: Path): SecretValues {
  const own = byTarget.get(path);
  return own ? new Map([...distinctive, ...own]) : distinctive;
}

/** Where a secret value starts in a text. */
export function* positionsOf(text: string, value: string): Generator<number> {
  for (let at = text.indexOf(value); at >= 0; at = text.indexOf(value, at + 1)) {
    const around = (text[at - 1] ?? "") + (text[at + value.length] ?? "");
    if (value.length >= MIN_LENGTH || !/[a-z\d]/i.test(around)) yield at;
  }
}

export function valuesIn(text: string, values: SecretValues = distinctive): Map<string, string> {
  return new Map([...values].filter(([value]) => !positionsOf(text, value).next().done));
}

/** A message or a command line with every known secret value hidden. */
export function maskValues(text: string): string {
  return [...valuesIn(text, new Map([...distinctive, ...given])).keys()]
    .sort((a, b) => b.length - a.length)
    .reduce((masked, value) => masked.replaceAll(value, MASK), text);
}

/** False if a version of a target has, in the place of a secret, a value that dot has never seen. */
export function canMask(target: Path, text: string): boolean {
  const found = [...valuesIn(text, byTarget.get(target) ?? new Map()).values()];
  const needed = [...renderedInto(target).values()];
  const count = (names: readonly string[], name: string): number =>
    names.filter((each) => each === name).length;
  return needed.every((name) => count(found, name) >= count(needed, name));
}

/** A plain word or number may well stand in another file. */
function isDistinctive(value: string): boolean {
  return (
    value.length >= 12 || (value.length >= MIN_LENGTH && !/^(?:[A-Z]?[a-z]+|\d+)$/.test(value))
  );
}

function noteTarget(target: Path, ever: SecretValues, present: SecretValues): void {
  rendered.set(target, present);
  byTarget.set(target, new Map([...(byTarget.get(target) ?? []), ...ever]));
  for (const [value, name] of ever) {
    if (isDistinctive(value) && !/\s/.test(value)) distinctive.set(value, name);
  }
}

/** The secret texts within a value, each with the name that it stands under. */
function* textsIn(value: unknown, name: string, isSecret: boolean): Generator<[string, string]> {
  if (typeof value === "string" || typeof value === "number") {
    if (isSecret) yield [name, String(value)];
  } else if (Array.isArray(value)) {
    for (const item of value) yield* textsIn(item, name, isSecret);
  } else if (value instanceof Map) {
    for (const [key, item] of value) {
      yield* textsIn(item, `${name}.${key}`, isSecret || isSecretName(String(key)));
    }
  }
}
