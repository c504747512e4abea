import { withoutCredentials } from "../git/messages.js";
import { DotError } from "../model/errors.js";

/** Text in which no URL has its user, password, query or fragment, as any of them may be a secret. */
export function withoutSecrets(text: string): string {
  return withoutCredentials(text).replace(/(:\/\/[^\s?#]*)[?#][^\s']*/g, "$1");
}

/** As `withoutSecrets`, for one URL, which may be malformed by a space or slash in its password. */
export function shownUrl(url: string | URL): string {
  const written = String(url);
  const parses = URL.canParse(written) && /^https?:/i.test(written);
  if (parses) return new URL(written).origin + new URL(written).pathname;
  const withoutPassword = written.replace(/(^|\/\/)[^/:@]*:(?!\/\/).*@/s, "$1");
  return withoutCredentials(withoutPassword).replace(/[?#].*/s, "");
}

/** Whether a URL names this machine, so that nobody on a network can change its bytes. */
export function isLoopback({ hostname }: URL): boolean {
  return /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])$/i.test(hostname);
}

export function unpinned(cause: string, hint: string): DotError {
  return new DotError("unpinned", `${cause}, and there is no pin to check its bytes against`, hint);
}
