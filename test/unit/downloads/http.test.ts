import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { MAX_DOWNLOAD_SIZE } from "../../../src/downloads/limits.js";
import { shownUrl } from "../../../src/downloads/urls.js";
import { certificateFile, redirect, serve, sha256, tarGz } from "../../support/downloads.js";
import { archive, file, host } from "./host.js";

const PAGE = "\ufeff<!-- portal -->\n<!DOCTYPE html>\n<html><body>Sign in</body></html>";

test.each([
  [false, 4],
  [true, undefined],
])("progress has the total if the server tells it (chunked: %s)", async (chunked, total) => {
  const server = await serve({ "/a": { body: "text", chunked } });
  const calls = [];
  await host().fetch(file(server.url("/a")), { onProgress: (...call) => calls.push(call) });

  expect(calls.at(-1)).toEqual([4, total]);
});

test.each([
  ["an error status", { status: 404, body: PAGE }, "the server answered 404 Not Found"],
  ["a partial reply", { status: 206, body: "te" }, "answered 206"],
  ["a redirect to nowhere", { status: 302 }, "answered 302"],
  ["a cut-off body", { body: "12345678", fault: "cut" }, "cut off after 4 of 8 bytes"],
  ["a cut-off chunked body", { body: "12345678", fault: "cut", chunked: true }, "cut off after 4"],
  ["a loop", redirect("/a"), "redirects form a loop"],
  ["a redirect to a file", redirect("file:///nothing"), "neither an https nor an http URL"],
  ["a redirect to an error", redirect("/b?token=secret"), "404 Not Found, after a redirect to"],
  ["a web page", PAGE, "an HTML page, not the file"],
  ["an unknown encoding", { body: "x", headers: { "content-encoding": "br" } }, "encoded it as br"],
])("%s is an error that names the URL without its secrets", async (_, route, cause) => {
  const [laptop, server] = [host(), await serve({ "/a": route })];
  const error = await laptop.failure(
    file(server.url("/a?key=secret").replace("//", "//me:secret@")),
  );

  expect(error.code).toBe("download");
  expect(error.message).toContain(`could not download ${server.url("/a")}: `);
  expect(error.message).toContain(cause);
  expect(error.message).not.toContain("secret");
  expect(laptop.names()).toEqual([]);
});

test.each([
  ["https://me:se cr/et@files.invalid/a?key=secret", "https://files.invalid/a"],
  ["https://files.invalid:8443/@scope/a@1.tgz", "https://files.invalid:8443/@scope/a@1.tgz"],
  ["ftp://me:secret@files.invalid/a#secret", "ftp://files.invalid/a"],
  ["git@files.invalid:me/a.git", "git@files.invalid:me/a.git"],
])("%s is shown as %s", (url, shown) => {
  expect(shownUrl(url)).toBe(shown);
});

test.each(["file:///nothing", "ftp://files.invalid/a", "files.invalid/a"])(
  "%s is refused",
  async (url) => {
    expect((await host().failure(file(url))).hint).toContain("https://");
  },
);

test("a closed port is an error", async () => {
  const server = await serve();
  await server.close();

  expect((await host().failure(file(server.url("/a")))).message).toContain(
    "connection was refused",
  );
});

test.each(["silent", "stall"])("a server that is %s times out", async (fault) => {
  const server = await serve({ "/a": { body: "text", fault } });
  const error = await host({ DOT_DOWNLOAD_TIMEOUT: "0.2" }).failure(file(server.url("/a")));

  expect(error.message).toContain("timed out");
  expect(error.hint).toContain("DOT_DOWNLOAD_TIMEOUT");
});

test("a slow server may take longer than the timeout", async () => {
  const server = await serve({ "/a": { body: "x".repeat(50), pauseMs: 50 } });
  const { pin } = await host({ DOT_DOWNLOAD_TIMEOUT: "2" }).fetch(file(server.url("/a")));

  expect(pin).toBe(sha256("x".repeat(50)));
});

test("a declared size over the limit is refused before the body comes", async () => {
  const headers = { "content-length": MAX_DOWNLOAD_SIZE + 1 };
  const server = await serve({ "/a": { body: "text", headers, fault: "stall" } });

  expect((await host().failure(file(server.url("/a")))).code).toBe("too-large");
});

test("ten redirects are followed, and no more", async () => {
  const server = await serve({ "/0": "text" });
  for (let hop = 1; hop <= 11; hop++)
    server.set(`/${hop}`, redirect(`${hop - 1}`, 301 + (hop % 3)));

  expect((await host().fetch(file(server.url("/10")))).tree).toEqual({ file: "text" });
  expect((await host().failure(file(server.url("/11")))).message).toContain("more than 10 times");
});

test("a URL's password goes to its own origin only", async () => {
  const other = await serve({ "/c": "text" });
  const server = await serve({ "/b": redirect(other.url("/c")) });
  server.set("/a", redirect(server.url("/b")));
  await host().fetch(file(server.url("/a").replace("//", "//me:p%40ss@")));

  const sent = (to) => to.received().map(({ headers }) => headers.authorization);
  expect(sent(server)).toEqual(Array(2).fill(`Basic ${btoa("me:p@ss")}`));
  expect(sent(other)).toEqual([undefined]);
});

test("a web page is kept if it is pinned or its URL names one, and never as an archive", async () => {
  const script = { body: "#!/bin/sh", headers: { "content-type": "text/html" } };
  const server = await serve({ "/a": PAGE, "/a.html": PAGE, "/script": script });
  const pin = sha256(PAGE);

  expect(await host().fetch(file(server.url("/a")), { pin })).toMatchObject({ pin });
  expect(await host().fetch(file(server.url("/a.html")))).toMatchObject({ pin });
  expect((await host().fetch(file(server.url("/script")))).tree).toEqual({ file: "#!/bin/sh" });
  const error = await host().failure(archive(server.url("/a.html")), { pin: sha256("other") });
  expect(error.message).toContain("an HTML page, not the archive");
});

test("Content-Encoding is undone for a plain file, and not for an archive or a .gz", async () => {
  const [packed, headers] = [tarGz({ a: "one" }), { "content-encoding": "gzip" }];
  const server = await serve({
    "/a.tar.gz": { body: packed, headers },
    "/a.txt": { body: gzipSync("text"), headers },
  });

  expect((await host().fetch(archive(server.url("/a.tar.gz")))).pin).toBe(sha256(packed));
  expect((await host().fetch(file(server.url("/a.tar.gz")))).pin).toBe(sha256(packed));
  expect((await host().fetch(file(server.url("/a.txt")))).pin).toBe(sha256("text"));
});

test.each(["SSL_CERT_FILE", "NODE_EXTRA_CA_CERTS"])("https trusts what %s names", async (name) => {
  const source = file((await serve({ "/a": "text" }, { tls: true })).url("/a"));

  expect((await host().failure(source)).message).toContain("the certificate is not trusted");
  expect((await host({ [name]: certificateFile }).fetch(source)).tree).toEqual({ file: "text" });
});
