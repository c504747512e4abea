import { commitIn, type DownloadSettings, publicUrl } from "../../model/download.js";
import { DotError } from "../../model/errors.js";
import { joinPath, type Path, rebase } from "../../model/paths.js";
import { isSecretName } from "../../secrets/names.js";
import type { DownloadRequest, Downloads } from "../layout.js";
import { downloadEntry, type Mirror } from "./entries.js";
import { MANIFEST } from "./manifest.js";
import type { FileSettings } from "./manifest-schema.js";
import { isDownloadedDirectory, LOCK, urlOf } from "./setup-keys.js";

const TAGS = /\{[{%#]@@.*?@@[}%#]\}/g;

/** The keys with `url`, `archive` or `git`; undefined if the manifest has none. */
export function listDownloads(mirror: Mirror): Downloads | undefined {
  const listed = [...mirror.rules.listed()].filter(({ own }) => urlOf(own));
  if (listed.length === 0) return undefined;
  return {
    lock: joinPath(mirror.repo.path, LOCK),
    requests: listed.flatMap(({ key, own }) => toRequest(mirror, key, own) ?? []),
    mayUse: (url) => listed.some(({ own }) => mayRenderAs(urlOf(own) ?? "", url)),
  };
}

/** `untrack` removes a download's key. If the key is back, the user wants the download again. */
export function warnOfUntracked({ repo, rules }: Mirror): string[] {
  return [...rules.listed()]
    .filter(({ key, own }) => urlOf(own) && rules.at(key).untracked)
    .map(
      ({ key }) =>
        `${repo.name}/${MANIFEST}: ${key} is not downloaded while it is listed under \`untracked\``,
    );
}

function toRequest(mirror: Mirror, key: Path, own: FileSettings): DownloadRequest | undefined {
  const { rules, conditions } = mirror;
  const settings = rules.at(key);
  const verdict = !settings.untracked && !settings.absent && conditions.wanted(settings.conditions);
  if (verdict === false) return undefined;
  const target = rules.targetOf(key, settings);
  // A key outranks an ignore pattern: a directory of plugins is often in an ignore file too.
  const isIgnoredWhole = rules.ignores(key, true, settings);
  return {
    target,
    isDirectory: isDownloadedDirectory(own),
    describe() {
      if (verdict !== true) throw DotError.from(verdict);
      return describe(mirror, key, own);
    },
    entryFor(file, origin) {
      const inner = rebase(file, target, key);
      const its = rules.at(inner);
      const isIgnored = isIgnoredWhole
        ? rules.ignoresBelow(key, inner, its)
        : rules.ignores(inner, false, its);
      if (its.untracked || its.absent || (inner !== key && isIgnored)) return undefined;
      const holds = conditions.wanted(its.conditions);
      if (holds === false) return undefined;
      return downloadEntry(
        mirror,
        inner,
        its,
        holds === true ? origin : { type: "unknown", problem: holds },
      );
    },
  };
}

function describe({ render }: Mirror, key: Path, own: FileSettings): DownloadSettings {
  const what = `the download of ${key}`;
  const [url = "", ref, member, sha256] = [urlOf(own), own.ref, own.member, own.sha256].map(
    (text) => text && render(text, what).trim(),
  );
  const refusal = (fault: string): DotError =>
    new DotError("config", `${what} has ${fault}`, "fix it with `dot edit`");
  if (/\p{Cc}/u.test(url + ref) || url === "") throw refusal("a URL or ref that is not one line");
  if (sha256 !== undefined && !/^[0-9a-f]{64}$/i.test(sha256))
    throw refusal(`the sha256 "${sha256}", which is not 64 hex digits`);
  return {
    source: own.git ? { type: "git", url, ref } : { type: own.url ? "file" : "archive", url },
    url: publicUrl(render(withoutSecretTags(urlOf(own) ?? ""), what).trim()),
    fixedPin: sha256?.toLowerCase() ?? commitIn(ref ?? ""),
    strip: own.strip ?? 0,
    member,
  };
}

/** It goes by the names in a tag, and not by its value, so that every host gets the same address. */
function withoutSecretTags(written: string): string {
  return written.replace(/\{\{@@.*?@@\}\}/g, (tag) =>
    tag.match(/\w+/g)?.some(isSecretName) ? "***" : tag,
  );
}

/** Whether a URL has the text that stands before a template's first tag, and after its last. */
function mayRenderAs(written: string, url: string): boolean {
  const [head = "", tail] = publicUrl(written.replace(TAGS, "\0")).split(/\0(?:.*\0)?/);
  return tail === undefined ? url === head : url.startsWith(head) && url.endsWith(tail);
}
