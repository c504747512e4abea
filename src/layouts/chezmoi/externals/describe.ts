import { unescape as unescapeUrl } from "node:querystring";
import {
  COMPRESSIONS,
  type DownloadSettings,
  type LocalCopy,
  publicUrl,
  type Recipe,
} from "../../../model/download.js";
import { DotError } from "../../../model/errors.js";
import { joinPath, type Path } from "../../../model/paths.js";
import { shellWord } from "../../../model/shell-word.js";
import { maskValues } from "../../../secrets/known-values.js";
import { hashText } from "../../../system/hash.js";
import { tilde, toPath } from "../../../system/home.js";
import { stat } from "../../../system/read.js";
import { sha256Of } from "../../../system/sha256.js";
import { readChunks } from "../../../system/streamed-files.js";
import { lastLine } from "../../../text/lines.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import type { Fields } from "./fields.js";
import type { External } from "./list.js";

const DIGITS = { md5: 32, ripemd160: 40, sha1: 40, sha256: 64, sha384: 96, sha512: 128 };
const FORMATS = ["tar", "tar.bz2", "tar.gz", "tar.xz", "tar.zst", "zip"];

/** What to download for a `file`, an `archive` or an `archive-file`. */
export async function describe(
  chezmoi: ChezmoiRepo,
  external: External,
): Promise<DownloadSettings> {
  const { fields } = external;
  const type = external.type === "file" ? "file" : "archive";
  const urls = [fields.text("url"), ...fields.texts("urls")].filter((url) => url !== "");
  if (urls.length === 0) throw fields.wrong("url", "is missing");
  if (urls.some((url) => /\p{Cc}/u.test(url))) throw fields.wrong("url", "is not one line");
  if (urls.some((url, at) => isFileUrl(url) && !urls.slice(0, at).every(isFileUrl)))
    throw fields.wrong("urls", "has a file:// URL after a remote one", "put the file first");
  if (external.type === "archive-file" && !fields.text("path"))
    throw fields.wrong("path", "is missing");
  if (type === "archive") fields.oneOf("format", FORMATS);
  const recipe = recipeOf(chezmoi, external);

  const found = chezmoi.repo.trusted ? await findCopy(chezmoi, urls) : undefined;
  // chezmoi reads a local file anew each time, so its pin is this host's alone.
  const isLocal = found !== undefined && isFileUrl(found.url);
  const remote = urls.filter((url) => !isFileUrl(url));
  const [url, ...fallbacks] = isLocal ? [found.url] : chezmoi.repo.trusted ? remote : urls;
  if (url === undefined) {
    const message = `${fields.where}: there is no file at ${urls.join(" or ")}`;
    throw new DotError("source-missing", message, "put it there, or correct the `url`");
  }
  return {
    source: { type, url, fallbacks, recipe },
    url: publicUrl(maskValues(url)),
    fixedPin: isLocal ? found.pin : recipe.checksums.sha256,
    strip: 0,
    copy: found,
  };
}

/** The shell command of the external's `filter`, if it has one. */
export function filterOf(fields: Fields): string | undefined {
  const program = fields.text("filter.command");
  return program ? [program, ...fields.texts("filter.args")].map(shellWord).join(" ") : undefined;
}

function recipeOf(chezmoi: ChezmoiRepo, { type, fields }: External): Recipe {
  const checksums = Object.entries(DIGITS).flatMap(([algorithm, digits]) => {
    const [name, hex] = [`checksum.${algorithm}`, fields.text(`checksum.${algorithm}`)];
    if (hex === "") return [];
    if (hex.length === digits && /^[\da-f]+$/i.test(hex)) return [[algorithm, hex.toLowerCase()]];
    throw fields.wrong(name, `is not ${digits} hex digits`);
  });
  const command = filterOf(fields);
  const plain = {
    size: fields.number("checksum.size") || undefined,
    checksums: Object.fromEntries(checksums),
    decompress: fields.oneOf("decompress", COMPRESSIONS),
  };
  if (fields.flag("encrypted") && (type !== "file" || plain.decompress || command)) {
    throw fields.wrong(
      "encrypted",
      "works only for a `file` without `decompress` or `filter`, because dot would keep any other in clear",
      "unpack it with a run_onchange_ script, or leave it out with .chezmoiignore",
    );
  }
  return {
    ...plain,
    id: hashText(JSON.stringify([plain, command])),
    filter: command === undefined ? undefined : (input) => runFilter(chezmoi, command, input),
  };
}

function runFilter({ context, environment }: ChezmoiRepo, command: string, input: Buffer): Buffer {
  const options = { input, cwd: "~", env: environment() } as const;
  const { status, stdout, stderr } = context.shell.run(`exec ${command}`, options);
  if (status === 0) return stdout;
  const cause = `its \`filter\` failed with exit code ${status}: ${lastLine(stderr)}`;
  throw new DotError("download", cause, `check that \`${command}\` works on this host`);
}

/** The first bytes that this host has already: a local file, or chezmoi's cache of a URL. */
async function findCopy(
  { builtIns, context }: ChezmoiRepo,
  urls: readonly string[],
): Promise<(LocalCopy & { url: string }) | undefined> {
  const cache = joinPath(tilde(String(builtIns().get("cacheDir"))), "external");
  for (const url of urls) {
    const path = isFileUrl(url) ? pathOf(url) : joinPath(cache, sha256Of([Buffer.from(url)]));
    const stats = stat(path);
    if (!stats?.isFile()) continue;
    const stamp = [stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino].join();
    const pin = await context.cached(path, stamp, async () => sha256Of(readChunks(path)));
    return { url, path, pin };
  }
  return undefined;
}

function isFileUrl(url: string): boolean {
  return /^file:/i.test(url);
}

function pathOf(fileUrl: string): Path {
  return toPath(unescapeUrl(fileUrl.replace(/^file:(?:\/\/[^/]*)?|[?#].*/gi, "")), "/");
}
