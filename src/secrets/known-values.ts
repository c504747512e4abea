import type { Path } from "../model/paths.js";
import { perRun } from "../system/process-context.js";
import { isSecretName } from "./names.js";

// The secrets that this run knows of.

/** Each secret value, with the name of its variable. */
export type SecretValues = ReadonlyMap<string, string>;

export const MASK = "********";

/** A shorter value counts only as a whole word. */
const MIN_LENGTH = 6;

const known = perRun(() => ({
  /** The secrets that templates were given or computed. They count as secrets in a template's output. */
  given: new Map<string, string>(),
  /** The values that are unlikely to occur by chance. They count as secrets in any file. */
  distinctive: new Map<string, string>(),
  /** For each target, every secret that was ever rendered into it. */
  byTarget: new Map<Path, Map<string, string>>(),
  /** For each target, the secrets in its last render. */
  rendered: new Map<Path, SecretValues>(),
  /** The files that are secret as a whole. */
  wholeFiles: new Set<Path>(),
}));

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
      known().given.set(value, name);
      if (!isAside && isDistinctive(value)) known().distinctive.set(value, name);
    }
  }
}

/** Booleans, lines of armor and punctuation are never secrets. */
const NO_SECRET = /^(?:true|false|yes|no|on|off|none|null|-----.*-----|[\s{}[\],"'-]*)$/i;
const A_PATH = /^~?\/[\w.-]+\/[\w./-]*$/;

/** Notes all that a variable holds under a secret name. */
export function noteVariable(name: string, value: unknown): void {
  for (const [owner, text] of textsIn(value, name, isSecretName(name))) {
    if (!A_PATH.test(text)) noteSecret(owner, text);
  }
}

/** The result of a filter, method or operator is secret if any of its arguments is. */
export function noteResult(args: readonly unknown[], result: unknown): void {
  if (known().given.size === 0 || typeof result === "number") return;
  const used = valuesIn(args.filter((arg) => typeof arg === "string").join("\n"), known().given);
  const [name] = used.values();
  if (name === undefined) return;
  for (const [, text] of textsIn(result, name, true)) {
    if (valuesIn(text, used).size > 0) continue;
    for (const line of text.split(/[\r\n]+/)) {
      if (!NO_SECRET.test(line)) known().given.set(line.trim(), name);
    }
  }
}

/** Notes which secrets a target's render holds. `text` is asked for only if there may be any. */
export function noteRender(target: Path, text: () => string): void {
  const values = known().given.size > 0 ? valuesIn(text(), known().given) : new Map();
  if (values.size > 0 || known().byTarget.has(target)) noteTarget(target, values, values);
  else known().rendered.set(target, values);
}

/**
 * Notes the secrets that the ledger has for a target. If this run has rendered the target, that
 * render's secrets stay the current ones.
 */
export function restoreTargetValues(target: Path, ever: SecretValues, present: SecretValues): void {
  noteTarget(target, ever, known().rendered.get(target) ?? present);
}

/** Notes a file that is secret as a whole, although dot does not encrypt its source. */
export function noteSecretFile(path: Path): void {
  known().wholeFiles.add(path);
}

export function isSecretFile(path: Path): boolean {
  return known().wholeFiles.has(path);
}

/** The secrets in a target's last render. */
export function renderedInto(target: Path): SecretValues {
  return known().rendered.get(target) ?? new Map();
}

/** Whether every version of a file counts as secret, whatever it holds. */
export function isSecretTarget(path: Path): boolean {
  return known().wholeFiles.has(path) || (known().rendered.get(path)?.size ?? 0) > 0;
}

/** The values that are secrets in a file. */
export function secretValuesFor(path: Path | undefined): SecretValues {
  const own = path && known().byTarget.get(path);
  return own ? new Map([...known().distinctive, ...own]) : known().distinctive;
}

/** Where a secret value starts in a text. */
export function* positionsOf(text: string, value: string): Generator<number> {
  for (let at = text.indexOf(value); at >= 0; at = text.indexOf(value, at + 1)) {
    const around = (text[at - 1] ?? "") + (text[at + value.length] ?? "");
    if (value.length >= MIN_LENGTH || !/[a-z\d]/i.test(around)) yield at;
  }
}

export function valuesIn(
  text: string,
  values: SecretValues = known().distinctive,
): Map<string, string> {
  return new Map([...values].filter(([value]) => !positionsOf(text, value).next().done));
}

/** A message or a command line with every known secret value hidden. */
export function maskValues(text: string): string {
  return [...valuesIn(text, new Map([...known().distinctive, ...known().given])).keys()]
    .sort((a, b) => b.length - a.length)
    .reduce((masked, value) => masked.replaceAll(value, MASK), text);
}

/** False if a version of a target has, in the place of a secret, a value that dot has never seen. */
export function canMask(target: Path, text: string): boolean {
  const found = [...valuesIn(text, known().byTarget.get(target) ?? new Map()).values()];
  const needed = [...renderedInto(target).values()];
  const count = (names: readonly string[], name: string): number =>
    names.filter((each) => each === name).length;
  return needed.every((name) => count(found, name) >= count(needed, name));
}

/**
 * Whether a value is unlikely to occur by chance. A plain word or number may well be in another
 * file.
 */
function isDistinctive(value: string): boolean {
  return (
    value.length >= 12 || (value.length >= MIN_LENGTH && !/^(?:[A-Z]?[a-z]+|\d+)$/.test(value))
  );
}

function noteTarget(target: Path, ever: SecretValues, present: SecretValues): void {
  known().rendered.set(target, present);
  known().byTarget.set(target, new Map([...(known().byTarget.get(target) ?? []), ...ever]));
  for (const [value, name] of ever) {
    if (isDistinctive(value) && !/\s/.test(value)) known().distinctive.set(value, name);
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
