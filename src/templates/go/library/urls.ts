import { type GoFunctions, type GoMap, goFunction } from "../values.js";
import { fromBinary, toBinary } from "./bytes.js";
import { asString, unsupported } from "./checks.js";

/** The bytes that Go writes with `%` in each part of a URL. */
const ESCAPED = {
  user: /[^\w.~$&+,;=-]/g,
  host: /[^\w.~!$&'()*+,;=:[\]<>"-]/g,
  path: /[^\w.~$&+,/:;=@-]/g,
  fragment: /[^\w.~$&+,/:;=?@!()*-]/g,
};

const URL_PARTS = /^(?:([a-z][a-z\d+.-]*):)?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const HOST = /^(?:\[([\da-f:.]+)\]|([\w.~!$&'()*+,;=<>"\x80-\uffff-]*))(?::\d*)?$/i;

export const URL_FUNCTIONS: GoFunctions = {
  urlParse: goFunction(["string"], parseUrl),
  urlJoin: goFunction(["map"], joinUrl),
};

function parseUrl(url: string): GoMap {
  const [, scheme = "", body = "", query = "", fragment = ""] = URL_PARTS.exec(url) ?? [];
  if (/[^ -~\x80-\uffff]/.test(body + query)) throw new Error("the URL has a control character");
  if (!scheme && /^[^/]*:/.test(body)) throw new Error("the URL has a colon, but no scheme");
  const isOpaque = scheme !== "" && !body.startsWith("/");
  const hasAuthority = body.startsWith("//") && (scheme !== "" || !body.startsWith("///"));
  const authority = hasAuthority ? (body.split("/")[2] ?? "") : "";
  const at = authority.lastIndexOf("@");
  const host = authority.slice(at + 1);
  return new Map([
    ["scheme", scheme.toLowerCase()],
    ["userinfo", at < 0 ? "" : normalUser(authority.slice(0, at))],
    ["host", host],
    ["hostname", hostname(host)],
    ["path", isOpaque ? "" : decode(hasAuthority ? body.slice(2 + authority.length) : body)],
    ["query", query],
    ["opaque", isOpaque ? body : ""],
    ["fragment", decode(fragment)],
  ]);
}

function joinUrl(parts: GoMap): string {
  const part = (name: string): string => (parts.has(name) ? asString(parts.get(name)) : "");
  const [scheme, user, host, query] = [
    part("scheme"),
    part("userinfo"),
    part("host"),
    part("query"),
  ];
  const path = encode(part("path"), ESCAPED.path).replace(/^%2A$/, "*");
  const fragment = encode(part("fragment"), ESCAPED.fragment);
  const authority = (user && `${normalUser(user)}@`) + encode(host, ESCAPED.host);
  let start = authority || (scheme && path) ? `//${authority}` : "";
  if (host && /^[^/]/.test(path)) start += "/";
  if (!scheme && !start && /^[^/]*:/.test(path)) start = "./";
  const body = part("opaque") || start + path;
  return (scheme && `${scheme}:`) + body + (query && `?${query}`) + (fragment && `#${fragment}`);
}

function hostname(host: string): string {
  const [, address, name] = HOST.exec(host) ?? [];
  const found = address !== undefined && URL.canParse(`x://[${address}]`) ? address : name;
  if (found !== undefined) return found;
  throw unsupported("this host in a URL", "use a plain name or address, and a number as the port");
}

function normalUser(userinfo: string): string {
  if (/[^\w.:~!$&'()*+,;=%@-]/.test(userinfo)) throw new Error("the URL's user is not valid");
  return userinfo
    .split(/:(.*)/, 2)
    .map((part) => encode(decode(part), ESCAPED.user))
    .join(":");
}

function encode(text: string, escaped: RegExp): string {
  return toBinary(text).replace(
    escaped,
    (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`,
  );
}

function decode(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text)) throw new Error("the URL has a % without two hex digits");
  return fromBinary(
    toBinary(text).replace(/%(..)/g, (_, hex: string) =>
      String.fromCharCode(Number.parseInt(hex, 16)),
    ),
  );
}
