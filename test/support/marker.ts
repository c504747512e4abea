import fs from "node:fs";
import { join, relative } from "node:path";
import { inflateRawSync } from "node:zlib";
import Database from "better-sqlite3";

const LEDGER = ".local/state/dot/ledger.db";

/** The files beside and below a home that hold a text, and `ledger` if a compressed version does. */
export function placesOf(host, text) {
  const { root } = host.outside;
  const files = fs
    .readdirSync(root, { recursive: true })
    .map((name) => join(root, name))
    .filter((path) => fs.lstatSync(path).isFile() && fs.readFileSync(path).includes(text));
  const ledger = new Database(host.path(LEDGER), { readonly: true });
  const packed = ledger.prepare("select data from blobs where encoding = 'deflate'").pluck().all();
  ledger.close();
  const inLedger = packed.some((data) => inflateRawSync(data).includes(text)) ? ["ledger"] : [];
  return [...files.map((path) => relative(host.home, path)), ...inLedger].sort();
}

/** Every object of a git repo, as one text. */
export function objectsOf(repo) {
  return repo.git("cat-file", "--batch-all-objects", "--batch");
}
