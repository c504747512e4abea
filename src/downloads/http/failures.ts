import { STATUS_CODES } from "node:http";
import { DotError, errorCode } from "../../model/errors.js";
import { TunnelRefused } from "../../system/http.js";

const AGAIN = "then run the command again";
const CHECK_PROXY = "check HTTPS_PROXY, HTTP_PROXY and NO_PROXY";

const NETWORK_ERRORS: Readonly<Record<string, string>> = {
  ENOTFOUND: "the host name is not known",
  EAI_AGAIN: "the host name could not be looked up",
  ECONNREFUSED: "the connection was refused",
  ECONNRESET: "the connection was closed before an answer came",
  EHOSTUNREACH: "the host cannot be reached",
  ENETUNREACH: "the network cannot be reached",
  ETIMEDOUT: "the connection timed out",
  EPROTO: "the server does not speak TLS as expected",
};

/** `who` is the server or the proxy. The reason phrase is the standard one, not the server's text. */
export function badStatus(who: string, status: number): DotError {
  const message = `${who} answered ${status} ${STATUS_CODES[status] ?? ""}`.trimEnd();
  return new DotError("download", message, hintForStatus(status));
}

function hintForStatus(status: number): string {
  if (status === 407) return "give the proxy's URL the right user:password@";
  if (status === 401 || status === 403) return "check the URL, and that you may download it";
  if (status === 429 || status >= 500) return `wait a while, ${AGAIN}`;
  return "check the URL; the file may have moved";
}

/** Describes why a request got no reply. */
export function noReply(error: unknown, proxy: URL | undefined): DotError {
  if (error instanceof DotError) return error;
  if (error instanceof TunnelRefused) {
    const { message, hint } = badStatus(`the proxy ${proxy?.host}`, error.status);
    return new DotError("download", message, error.status === 407 ? hint : CHECK_PROXY);
  }
  const code = errorCode(error) ?? "";
  const [words] = (error instanceof Error ? error.message : String(error)).split("\n");
  if (/CERT|SIGNATURE/.test(code)) {
    const hint = "if you trust its issuer, name the issuer's certificate file in SSL_CERT_FILE";
    return new DotError("download", `the certificate is not trusted: ${words}`, hint);
  }
  const cause = code.startsWith("HPE_")
    ? "the answer is not HTTP"
    : (NETWORK_ERRORS[code] ?? words);
  return proxy
    ? new DotError("download", `${cause}, through the proxy ${proxy.host}`, CHECK_PROXY)
    : new DotError("download", `${cause}`, `check the URL and the network, ${AGAIN}`);
}

export function cutOff(bytes: number, total: number | undefined): DotError {
  const received = total === undefined ? bytes : `${bytes} of ${total}`;
  const message = `the reply was cut off after ${received} bytes`;
  return new DotError("download", message, `check the network, ${AGAIN}`);
}
