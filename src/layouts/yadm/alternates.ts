import { asPath, isWithin, type Path, parentOf, rebase } from "../../model/paths.js";
import type { Fact, Facts } from "./facts.js";

/** The file or directory that a target is to be made from on this host. */
export interface Alternate {
  readonly target: Path;
  readonly source: Path;
  /** Set for a template. */
  readonly processor: Processor | undefined;
}

export type Processor = "default" | "jinja" | "esh";

export interface AlternateRules {
  readonly facts: Facts;
  readonly version: number;
  readonly workTree: Path;
  /** The alternates below this directory are for the same place below the work tree. */
  readonly altDirectory: Path;
  warn(message: string): void;
}

/** Each condition's short name, and its weight. */
const CONDITIONS: readonly (readonly [Fact, short: string, weight: number])[] = [
  ["arch", "a", 1],
  ["os", "o", 2],
  ["distro", "d", 4],
  ["distro_family", "f", 8],
  ["class", "c", 16],
  ["hostname", "h", 32],
  ["user", "u", 64],
];

/** One more condition that holds outweighs all weights. A negated one has only its weight. */
const FOR_EACH_CONDITION = 1000;

const PROCESSORS = new Map<string, Processor>([
  ["", "default"],
  ["default", "default"],
  ["j2", "jinja"],
  ["j2cli", "jinja"],
  ["envtpl", "jinja"],
  ["esh", "esh"],
]);

interface Rating {
  readonly score: number;
  readonly processor: Processor | undefined;
}

/** The best alternate for each target, among these files and their directories. */
export function chooseAlternates(files: readonly Path[], rules: AlternateRules): Alternate[] {
  const best = new Map<Path, Alternate & Rating>();
  for (const source of new Set(files.flatMap((file) => sourceOf(file, rules.version) ?? []))) {
    const at = source.indexOf("##");
    const named = asPath(source.slice(0, at));
    const isApart = isWithin(named, rules.altDirectory) && named !== rules.altDirectory;
    const target = isApart ? rebase(named, rules.altDirectory, rules.workTree) : named;
    const rating = rate(source, source.slice(at + 2), rules);
    if (rating && beats(rating, best.get(target))) best.set(target, { target, source, ...rating });
  }
  return [...best.values()];
}

/** The file, or the directory above it, whose name has conditions. */
function sourceOf(file: Path, version: number): Path | undefined {
  const [match] = /^.*?[^/]##[^/]*/s.exec(file) ?? [];
  const source = match === undefined ? undefined : asPath(match);
  const isSeen = version >= 304 || source === file || source === parentOf(file);
  return isSeen ? source : undefined;
}

/** A template beats any link. Of two equals, the first link wins, and the last template. */
function beats(rating: Rating, rival: Rating | undefined): boolean {
  if (rating.processor) return !rival?.processor || rating.score >= rival.score;
  return !rival?.processor && rating.score > (rival?.score ?? 0);
}

/** Undefined if the conditions do not hold here. */
function rate(source: Path, conditions: string, rules: AlternateRules): Rating | undefined {
  const { facts, version, warn } = rules;
  const isOld = version < 304;
  const fold = (text: string): string => (isOld ? text : text.toLowerCase()).replaceAll(" ", "_");
  let [score, processor]: [number, Processor | undefined] = [0, undefined];
  for (const field of conditions.split(",").filter(Boolean)) {
    const [, negation, written = "", value = ""] = /^(~?)([^.]*)\.?(.*)$/s.exec(field) ?? [];
    const label = fold(written);
    const [fact, , weight = 0] = CONDITIONS.find((it) => it[0] === label || it[1] === label) ?? [];
    if (label === "e" || label === "extension") continue;
    if (negation && version < 305) {
      warn(`${source} is no alternate: the installed yadm knows no \`~\` before a condition`);
      return undefined;
    }
    if (fact) {
      const actual = fact === "class" && facts.classes.length > 0 ? facts.classes : [facts[fact]];
      if (actual.some((it) => fold(it) === fold(value)) === Boolean(negation)) return undefined;
      score += weight + (negation ? 0 : FOR_EACH_CONDITION);
      continue;
    }
    const named = ["t", "template", "yadm"].includes(label) ? PROCESSORS.get(value) : undefined;
    if (negation || (!named && label !== "default")) {
      warn(`${source} is no alternate: yadm knows no condition "${field}"`);
      return undefined;
    }
    // Until 3.4, yadm reads no further, and takes the last template.
    if (named && isOld) return { score: 0, processor: named };
    processor ??= named;
    score += FOR_EACH_CONDITION;
  }
  return { score, processor };
}
