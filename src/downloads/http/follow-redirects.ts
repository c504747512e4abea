import { DotError } from "../../model/errors.js";
import { basicAuthorization, httpRequest, type Reply } from "../../system/http.js";
import { MAX_REDIRECTS } from "../limits.js";
import { isLoopback, shownUrl, unpinned } from "../urls.js";
import { badStatus, noReply } from "./failures.js";
import { proxyFor } from "./proxy.js";
import type { Watch } from "./reply.js";

export interface RedirectOptions extends Watch {
  readonly allowsPlainHttp: boolean;
  /** With HEAD, any status but a redirect's ends the chain. */
  readonly method?: "HEAD";
  /** The value of the Authorization header. Only the first URL's origin gets it. */
  readonly authorization?: string | undefined;
}

const REDIRECTS = [301, 302, 303, 307, 308];
const CHECK_URL = "check the URL in a browser, and use the one that gives the file itself";

/** The reply with status 200 that a URL leads to, and the URL that gave it. */
export async function followRedirects(
  written: string,
  options: RedirectOptions,
): Promise<{ reply: Reply; url: URL }> {
  const { allowsPlainHttp, method, signal, onReply } = options;
  const visited = new Set<string>();
  const first = parse(written);
  const credentials = new Map([[first.origin, options.authorization]]);
  for (let url = first; ; ) {
    const subject = visited.size === 0 ? "it" : `it redirects to ${shownUrl(url)}, which`;
    if (visited.has(url.href)) {
      throw new DotError("download", `its redirects form a loop at ${shownUrl(url)}`, CHECK_URL);
    }
    if (visited.size > MAX_REDIRECTS) {
      throw new DotError("download", `it redirects more than ${MAX_REDIRECTS} times`, CHECK_URL);
    }
    checkScheme(url, subject, allowsPlainHttp);
    const authorization = basicAuthorization(url) ?? credentials.get(url.origin);
    credentials.set(url.origin, authorization);
    const proxy = proxyFor(url);
    const reply = await httpRequest({ url, method, proxy, authorization, signal }).catch(
      (error: unknown) => {
        throw atHop(noReply(error, proxy), visited.size > 0 && url);
      },
    );
    onReply();
    const { statusCode = 0, headers } = reply;
    const location = REDIRECTS.includes(statusCode) ? headers.location : undefined;
    const isEnd = method === "HEAD" && location === undefined && statusCode !== 407;
    if (statusCode === 200 || isEnd) return { reply, url };
    reply.destroy();
    if (location === undefined) {
      const who = proxy && statusCode === 407 ? `the proxy ${proxy.host}` : "the server";
      throw atHop(badStatus(who, statusCode), visited.size > 0 && url);
    }
    visited.add(url.href);
    // Header values arrive as Latin-1, and servers write UTF-8.
    url = parse(Buffer.from(location, "latin1").toString(), url);
  }
}

function parse(written: string, from?: URL): URL {
  if (URL.canParse(written, from?.href)) return new URL(written, from);
  if (from) throw new DotError("download", "it redirects to a malformed URL", CHECK_URL);
  throw new DotError("download", "it is not a valid URL", "write one that starts with https://");
}

function checkScheme(url: URL, subject: string, allowsPlainHttp: boolean): void {
  if (url.protocol === "https:") return;
  if (url.protocol !== "http:") {
    const message = `${subject} is neither an https nor an http URL`;
    throw new DotError("download", message, "use a URL that starts with https://");
  }
  if (allowsPlainHttp || isLoopback(url)) return;
  throw unpinned(`${subject} is plain http`, "use https, or give the entry `sha256:`");
}

/** Names the URL that failed, where a redirect has led away from the user's. */
function atHop(error: DotError, redirected: URL | false): DotError {
  if (!redirected) return error;
  const message = `${error.message}, after a redirect to ${shownUrl(redirected)}`;
  return new DotError(error.code, message, error.hint);
}
