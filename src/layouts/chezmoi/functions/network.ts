import { DotError } from "../../../model/errors.js";
import type { Network } from "../../../model/network.js";
import { readJson } from "../../../templates/go/formats/json-read.js";
import { orNilList } from "../../../templates/go/typed-values.js";
import {
  type CallScope,
  type GoFunction,
  type GoFunctions,
  type GoValue,
  isStruct,
} from "../../../templates/go/values.js";
import { untrusted } from "../../trust.js";
import { compileGlob } from "../glob.js";
import { hashedKey, variable } from "../programs.js";
import type { SourceDirectory } from "../source-directory.js";
import { gitHubStruct, type StructName } from "./github-structs.js";

/** What one call of a function can ask. */
interface Servers {
  /** The last answer for `input`. `fetch` runs only if a file is to be written. */
  answer(input: string, fetch: (network: Network) => Promise<string | Buffer>): string;
  gitHub(path: string): GoValue;
}

/** A template function, with the number of its arguments. All of them are strings. */
type NetworkFunction = readonly [
  count: number,
  ask: (servers: Servers, ...given: string[]) => GoValue,
];

// biome-ignore format: each function is one row.
const FUNCTIONS: Readonly<Record<string, NetworkFunction>> = {
  getHostByName: [1, (servers, host) => servers.answer(`address ${host}`, (it) => it.addressOf(host))],
  getRedirectedURL: [1, (servers, url) => servers.answer(`redirect ${url}`, (it) => it.lastUrl(url))],
  gitHubKeys: [1, keysOf],
  gitHubLatestRelease: [1, (servers, repo) => releaseOf(servers, repo)],
  gitHubLatestReleaseAssetURL: [2, (servers, repo, pattern) => assetUrl(releaseOf(servers, repo), pattern)],
  gitHubLatestTag: [1, (servers, repo) => listOf(servers, "RepositoryTag", `${repoPath(repo)}/tags`)[0] ?? null],
  gitHubRelease: [2, releaseOf],
  gitHubReleaseAssetURL: [3, (servers, repo, tag, pattern) => assetUrl(releaseOf(servers, repo, tag), pattern)],
  gitHubReleases: [1, (servers, repo) => listOf(servers, "RepositoryRelease", `${repoPath(repo)}/releases`)],
  gitHubTags: [1, (servers, repo) => listOf(servers, "RepositoryTag", `${repoPath(repo)}/tags`)],
};

export const NETWORK_NAMES: readonly string[] = Object.keys(FUNCTIONS);

export function networkFunctions(source: SourceDirectory): GoFunctions {
  const toFunction = (name: string, [count, ask]: NetworkFunction): GoFunction => ({
    parameters: Array.from({ length: count }, () => "string"),
    call(values, scope) {
      if (!source.repo.trusted) throw untrusted(source.repo, `\`${name}\`, which uses the network`);
      return ask(serversFor(source, scope, name), ...(values as string[]));
    },
  });
  return Object.fromEntries(
    Object.entries(FUNCTIONS).map(([name, it]) => [name, toFunction(name, it)]),
  );
}

const TOKENS = [
  "CHEZMOI_GITHUB_ACCESS_TOKEN",
  "CHEZMOI_GITHUB_TOKEN",
  "GITHUB_ACCESS_TOKEN",
  "GITHUB_TOKEN",
];

function serversFor(source: SourceDirectory, scope: CallScope, name: string): Servers {
  const { context } = source;
  const answer: Servers["answer"] = (input, ask) => {
    const key = hashedKey(source, { type: "answer", input, lack: `the network, for \`${name}\`` });
    const fetch = async (): Promise<Buffer> => Buffer.from(await ask(await context.network()));
    const bytes = scope.awaited(input, () => context.secretCache.getAsync(key, fetch));
    scope.allocate(bytes.length);
    return bytes.toString();
  };
  function gitHub(path: string): GoValue {
    const api = variable(source, "GITHUB_API_URL") || "https://api.github.com";
    const url = `${api.replace(/\/$/, "")}/${path}`;
    const token = TOKENS.map((it) => variable(source, it)).find(Boolean);
    const fetch = async (network: Network): Promise<Buffer> =>
      requireJson(await network.read(url, token && `Bearer ${token}`), path);
    return readJson(answer(url, fetch));
  }
  return { answer, gitHub };
}

/** The login page of a captive portal must not take the place of the last good answer. */
function requireJson(body: Buffer, path: string): Buffer {
  try {
    JSON.parse(body.toString());
    return body;
  } catch {
    const hint = "check the network and any proxy, then run the command again";
    throw new DotError("download", `GitHub's answer for ${path} is not JSON`, hint);
  }
}

function repoPath(repo: string): string {
  if (!repo.includes("/")) throw new Error(`"${repo}" is not of the form owner/repo`);
  return `repos/${repo}`;
}

function listOf(servers: Servers, name: StructName, path: string): GoValue[] {
  const items = servers.gitHub(path);
  if (!Array.isArray(items)) throw new Error(`GitHub's answer for ${path} is not a list`);
  return items.map((item) => gitHubStruct(name, item));
}

const PAGE_SIZE = 100;

function keysOf(servers: Servers, user: string): GoValue {
  const path = `${user === "" ? "user" : `users/${user}`}/keys?per_page=${PAGE_SIZE}`;
  const keys: GoValue[] = [];
  for (let page = 1; keys.length === (page - 1) * PAGE_SIZE; page++) {
    keys.push(...listOf(servers, "Key", `${path}&page=${page}`));
  }
  return orNilList(keys);
}

function releaseOf(servers: Servers, repo: string, tag?: string): GoValue {
  const which = tag === undefined ? "latest" : `tags/${tag}`;
  return gitHubStruct("RepositoryRelease", servers.gitHub(`${repoPath(repo)}/releases/${which}`));
}

/** The pattern is one of Go's `path.Match`, in which braces and `[!` mean nothing. */
function assetUrl(release: GoValue, pattern: string): GoValue {
  const matches = compileGlob(pattern.replace(/\\.|[{}]|(?<=\[)!/gs, (it) => it.padStart(2, "\\")));
  const field = (of: GoValue, name: string): GoValue => (isStruct(of) ? of.fields.get(name) : null);
  const assets = field(release, "Assets") as GoValue[];
  const asset = assets.find((it) => matches(String(field(it, "Name"))));
  return field(asset, "BrowserDownloadURL") ?? "";
}
