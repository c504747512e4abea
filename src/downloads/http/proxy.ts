import { BlockList, isIP } from "node:net";
import { DotError } from "../../model/errors.js";
import { hostOf, portOf } from "../../system/http.js";
import { env } from "../../system/process-context.js";
import { isLoopback } from "../urls.js";

/** The proxy that the environment names for a URL. As with curl, a lowercase variable wins. */
export function proxyFor(url: URL): URL | undefined {
  const scheme = url.protocol.slice(0, -1);
  const variable = findVariable(`${scheme}_proxy`) ?? findVariable("all_proxy");
  const exempt =
    findVariable("no_proxy")
      ?.value.toLowerCase()
      .split(/[\s,]+/) ?? [];
  if (!variable || exempt.some((rule) => matches(rule, url))) return undefined;
  const written = variable.value.includes("://") ? variable.value : `http://${variable.value}`;
  const proxy = /^https?:/i.test(written) && URL.canParse(written) ? new URL(written) : undefined;
  // To a proxy on another machine, loopback would mean that machine.
  if (isLoopback(url) && !(proxy && isLoopback(proxy))) return undefined;
  if (proxy) return proxy;
  throw new DotError(
    "download",
    `${variable.name} is not the URL of an http or https proxy`,
    "set it to one such as http://proxy.example.org:3128, or add the host to NO_PROXY; SOCKS is not supported",
  );
}

function findVariable(lowercase: string): { name: string; value: string } | undefined {
  return [lowercase, lowercase.toUpperCase()]
    .map((name) => ({ name, value: env()[name]?.trim() ?? "" }))
    .find(({ value }) => value !== "");
}

/** A rule of NO_PROXY is `*`, a range of addresses, or a host with its subdomains and maybe a port. */
function matches(rule: string, url: URL): boolean {
  if (rule === "*") return true;
  const host = hostOf(url);
  if (rule.includes("/")) return isInRange(host, rule);
  const [, name = rule, port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(rule) ?? [];
  if (port !== undefined && Number(port) !== portOf(url)) return false;
  const domain = name.replace(/^\*?\.|^\[|\]$/g, "");
  return host === domain || (domain !== "" && !isIP(host) && host.endsWith(`.${domain}`));
}

function isInRange(host: string, rule: string): boolean {
  const [, network = "", bits] = /^(.*)\/(\d+)$/.exec(rule) ?? [];
  const version = isIP(host);
  if (version === 0 || version !== isIP(network)) return false;
  const [family, maxBits] = version === 4 ? (["ipv4", 32] as const) : (["ipv6", 128] as const);
  const range = new BlockList();
  range.addSubnet(network, Math.min(Number(bits), maxBits), family);
  return range.check(host, family);
}
