import { DotError } from "./errors.js";
import type { Path } from "./paths.js";
import { shellPath } from "./shell-word.js";

/** Something to download. */
export type DownloadSource =
  | UrlSource
  /** Without a `ref`, the remote's default branch. */
  | { readonly type: "git"; readonly url: string; readonly ref?: string | undefined };

export interface UrlSource {
  readonly type: "file" | "archive";
  readonly url: string;
  /** The URLs to try, in order, if `url` fails. */
  readonly fallbacks?: readonly string[] | undefined;
  readonly recipe?: Recipe | undefined;
}

export const COMPRESSIONS = ["gzip", "xz", "bzip2", "zstd"] as const;
export type Compression = (typeof COMPRESSIONS)[number];

/**
 * What another tool does with the bytes that it receives, in this order. The store keeps the result,
 * and for an archive also its `Listing`.
 */
export interface Recipe {
  /** 16 hex digits, which differ where any other field does. */
  readonly id: string;
  readonly size?: number | undefined;
  /** In lowercase hex, by the name of the algorithm. */
  readonly checksums: Readonly<Record<string, string>>;
  readonly decompress?: Compression | undefined;
  readonly filter?: ((bytes: Buffer) => Buffer) | undefined;
}

/** An archive's members as it has them, in order. */
export interface Listing {
  readonly isZip: boolean;
  readonly members: readonly ListedMember[];
}

export interface ListedMember {
  readonly name: string;
  readonly isDirectory: boolean;
  readonly mode: number;
  /** The name of a file or link in the store; undefined for one that was left out. */
  readonly stored?: string | undefined;
}

/** A file on this host that holds what a URL has given. */
export interface LocalCopy {
  readonly path: Path;
  readonly pin: Pin;
}

/** Names a download's exact content, in lowercase hex: the SHA-256 of its bytes, or a git commit. */
export type Pin = string;

/** A download, and which of its files are wanted. */
export interface DownloadSettings {
  readonly source: DownloadSource;
  /** The URL as it is shown and committed, without any secret. */
  readonly url: string;
  /** A pin that the manifest gives. It needs no line in the lock, and `upgrade` never moves it. */
  readonly fixedPin?: Pin | undefined;
  /** How many leading directories are taken off each name. */
  readonly strip: number;
  /** A glob for the one file that is wanted, after `strip`. */
  readonly member?: string | undefined;
  /** It is taken without the network, unless the download has another pin. */
  readonly copy?: LocalCopy | undefined;
}

/** A pin that is not yet in its repo's lock. `address` is that of `addressOf`. */
export interface NewPin {
  readonly repo: string;
  readonly address: string;
  readonly pin: Pin;
}

const SECRET_PARAMETER = /(?<=[?&][\w-]*(?:token|secret|password|api_?key)=)[^&#]*/gi;

/** A URL as it may be shown and committed: as one word, and without its user, password or token. */
export function publicUrl(url: string): string {
  return url
    .replace(/^(https?:\/\/)[^/]*@/i, "$1")
    .replace(SECRET_PARAMETER, "")
    .replace(/\s/g, encodeURIComponent);
}

/** What a lock calls a download: its URL, and for a git repo the ref. */
export function addressOf({ source, url }: DownloadSettings): string {
  return source.type === "git" ? `${url} ${source.ref ?? "HEAD"}` : url;
}

export function isPinOf(download: DownloadSettings & { repo: string }, pin: NewPin): boolean {
  return pin.repo === download.repo && pin.address === addressOf(download);
}

/** The pin that a ref is by itself, if it is a whole commit id. */
export function commitIn(ref: string): Pin | undefined {
  return /^(?:[\da-f]{40}|[\da-f]{64})$/i.test(ref) ? ref.toLowerCase() : undefined;
}

/** The first line of a lock. */
export const LOCK_HEADING = "# The pins of dot's downloads. `dot upgrade` moves them.";

export function cannotStoreDownload(target: Path): DotError {
  return new DotError(
    "downloaded",
    `${target}: it comes from a download, which takes no edits`,
    `\`dot track ${shellPath(target)}\` keeps your version in the repo; \`dot apply --force ${shellPath(target)}\` drops it`,
  );
}
