import { expect, test } from "vitest";
import { proxyFor } from "../../../src/downloads/http/proxy.js";
import { certificateFile, redirect, serve, sha256 } from "../../support/downloads.js";
import { file, host } from "./host.js";

const PLAIN = "http://files.invalid/a";
const pin = sha256("text");
const signedIn = (proxy) => proxy.url().replace("//", "//me:secret@");

test.each(["HTTP_PROXY", "http_proxy", "ALL_PROXY", "all_proxy"])(
  "http goes through %s",
  async (name) => {
    const proxy = await serve({ [PLAIN]: "text" });

    expect(await host({ [name]: signedIn(proxy) }).fetch(file(PLAIN), { pin })).toMatchObject({
      pin,
    });
    expect(proxy.received()[0].headers).toMatchObject({
      host: "files.invalid",
      "proxy-authorization": `Basic ${btoa("me:secret")}`,
    });
  },
);

test.each([false, true])(
  "https is tunnelled, and only the proxy gets its password (tls: %s)",
  async (tls) => {
    const server = await serve({ "/a": "text" }, { tls: true });
    const proxy = await serve({}, { tunnelTo: server, tls });
    const laptop = host({ HTTPS_PROXY: signedIn(proxy), SSL_CERT_FILE: certificateFile });

    expect(await laptop.fetch(file("https://files.invalid/a"))).toMatchObject({ pin });
    expect(proxy.received()).toMatchObject([
      {
        method: "CONNECT",
        path: "files.invalid:443",
        headers: { "proxy-authorization": `Basic ${btoa("me:secret")}` },
      },
    ]);
    expect(server.received()[0].headers).not.toHaveProperty("proxy-authorization");
    const otherName = await laptop.failure(file("https://other.invalid/a"));
    expect(otherName.message).toContain("the certificate is not trusted");
  },
);

test.each([
  [{ status: 407 }, "answered 407 Proxy Authentication Required"],
  [{ fault: "silent" }, "timed out"],
])("a proxy that does %j is an error", async (route, cause) => {
  const proxy = await serve({ "files.invalid:443": route });
  const laptop = host({ https_proxy: signedIn(proxy), DOT_DOWNLOAD_TIMEOUT: route.fault && "0.2" });
  const { message } = await laptop.failure(file("https://files.invalid/a"));

  expect(message).toContain(cause);
  expect(message).not.toContain("secret");
});

test("plain http needs a pin, also after a redirect, and is not even asked without one", async () => {
  const proxy = await serve({ [PLAIN]: "text" });
  const server = await serve({ "/a": redirect(PLAIN) }, { tls: true });
  const laptop = host({ HTTP_PROXY: proxy.url(), SSL_CERT_FILE: certificateFile });

  for (const url of [PLAIN, server.url("/a"), "http://127.0.0.1.invalid/a"]) {
    expect(await laptop.failure(file(url))).toMatchObject({
      code: "unpinned",
      hint: "use https, or give the entry `sha256:`",
    });
  }
  expect(proxy.requests()).toEqual([]);
  expect(await laptop.fetch(file(server.url("/a")), { pin })).toMatchObject({ pin });
});

test.each([
  ["*", "https://a.invalid", false],
  ["b.invalid, A.invalid", "https://a.invalid", false],
  ["a.invalid", "https://sub.a.invalid", false],
  [".a.invalid", "https://a.invalid", false],
  ["*.a.invalid", "https://sub.a.invalid", false],
  ["a.invalid", "https://nota.invalid", true],
  ["a.invalid:443", "https://a.invalid", false],
  ["a.invalid:8443", "https://a.invalid", true],
  ["192.0.2.0/24", "https://192.0.2.7", false],
  ["192.0.2.0/30", "https://192.0.2.7", true],
  ["2001:db8::1", "https://[2001:db8::1]", false],
  ["", "https://a.invalid", true],
  ["", "https://localhost", false],
])("with NO_PROXY=%j, %s is proxied: %s", async (NO_PROXY, url, isProxied) => {
  const laptop = host({ ALL_PROXY: "proxy.invalid:3128", NO_PROXY });
  const proxy = await laptop.run(() => proxyFor(new URL(url)));

  expect(proxy?.href).toBe(isProxied ? "http://proxy.invalid:3128/" : undefined);
});

test("a SOCKS proxy is an error, and is not passed over", async () => {
  const laptop = host({ ALL_PROXY: "socks5://proxy.invalid" });

  await expect(laptop.run(() => proxyFor(new URL(PLAIN)))).rejects.toThrow("ALL_PROXY is not");
});
