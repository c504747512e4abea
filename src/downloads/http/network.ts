import { DotError, toProblem } from "../../model/errors.js";
import { MAX_FILE_SIZE } from "../../model/limits.js";
import type { Network } from "../../model/network.js";
import { addressOf } from "../../system/http.js";
import { shownUrl } from "../urls.js";
import { noReply } from "./failures.js";
import { followRedirects } from "./follow-redirects.js";
import { readBody, whileAnswering } from "./reply.js";

export const network: Network = {
  read: (url, authorization) =>
    naming(
      shownUrl(url),
      whileAnswering(async (watch) => {
        const { reply } = await followRedirects(url, {
          ...watch,
          allowsPlainHttp: false,
          authorization,
        });
        const body = readBody(reply, watch.signal, (bytes) => {
          if (bytes > MAX_FILE_SIZE)
            throw new DotError("too-large", "the answer is too large", "check the URL");
          watch.onReply();
        });
        const chunks: Buffer[] = [];
        for await (const chunk of body) chunks.push(chunk);
        return Buffer.concat(chunks);
      }),
    ),
  lastUrl: (written) =>
    naming(
      shownUrl(written),
      whileAnswering(async (watch) => {
        const { url } = await followRedirects(written, {
          ...watch,
          allowsPlainHttp: true,
          method: "HEAD",
        });
        // A URL that does not redirect keeps its spelling.
        return url.href === new URL(written).href ? written : url.href;
      }),
    ),
  addressOf: (host) =>
    naming(
      host,
      addressOf(host).catch((error: unknown) => Promise.reject(noReply(error, undefined))),
    ),
};

async function naming<T>(subject: string, work: Promise<T>): Promise<T> {
  try {
    return await work;
  } catch (cause) {
    const { code, message, hint } = toProblem(cause);
    throw new DotError(code, `${subject}: ${message}`, hint, { cause });
  }
}
