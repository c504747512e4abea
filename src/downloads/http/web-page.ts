import type { DownloadSource, Pin } from "../../model/download.js";
import { DotError } from "../../model/errors.js";
import type { Path } from "../../model/paths.js";
import { readStart } from "../../system/read.js";

const SEARCHED_BYTES = 4096;

/** Throws if the server sent an HTML page in place of the download, as sign-in portals do. */
export function refuseWebPage(
  { type, url }: DownloadSource,
  file: Path,
  contentType: string | undefined,
  hash: Pin,
): void {
  if (type === "file" && /\.x?html?$/i.test(new URL(url).pathname)) return;
  if (!isHtml(readStart(file, SEARCHED_BYTES).toString(), contentType)) return;
  const ifWanted = type === "file" ? `; to keep this page, give the entry \`sha256: ${hash}\`` : "";
  throw new DotError(
    "download",
    `the server sent an HTML page, not the ${type}`,
    `use the link to the raw file, and check whether the site or this network wants you to sign in${ifWanted}`,
  );
}

/** The content type alone does not decide, because many servers call any script text/html. */
function isHtml(start: string, contentType = ""): boolean {
  const markup = start.replace(/<!--.*?-->|<\?xml.*?\?>/gs, "").trimStart();
  if (/^<(?:!doctype\s+html|html|head|body)[\s>]/i.test(markup)) return true;
  return /^text\/html/i.test(contentType) && /^<[a-z!]/i.test(markup);
}
