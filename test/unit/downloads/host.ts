import fs from "node:fs";
import { join } from "node:path";
import { fetchIntoStore } from "../../../src/downloads/fetch.js";
import { DotError } from "../../../src/model/errors.js";
import { loadHasher } from "../../../src/system/hash.js";
import { expand } from "../../../src/system/home.js";
import { realProcess, runInContext } from "../../../src/system/process-context.js";
import { serve } from "../../support/downloads.js";
import { Folder } from "../../support/folder.js";
import { scratch } from "../../support/machine.js";

/** A scratch home for the store. Its environment has no proxy but those in `added`. */
export function host(added = {}) {
  const home = scratch();
  const env = { PATH: process.env.PATH, HOME: home, GIT_CONFIG_NOSYSTEM: "1", ...added };
  const store = join(home, ".local/state/dot/downloads");
  const run = (work) =>
    runInContext({ ...realProcess(), env, cwd: () => home }, async () => {
      await loadHasher();
      return work();
    });
  const fetch = (source, options = {}) =>
    run(async () => {
      const fetched = await fetchIntoStore(source, options);
      const root = expand(fetched.stored.root);
      return { ...fetched, root, tree: readTree(root, fetched.stored) };
    });
  return {
    home: new Folder(home, env),
    store,
    run,
    fetch,
    /** All that is in the store, temporaries too. */
    names: () => (fs.existsSync(store) ? fs.readdirSync(store) : []),
    /** The error of a fetch that must fail. */
    async failure(source, options) {
      const error = await fetch(source, options).catch((thrown) => thrown);
      if (!(error instanceof DotError)) throw new Error(`no DotError: ${error.stack ?? "success"}`);
      return { code: error.code, message: error.message, hint: error.hint };
    },
  };
}

export const file = (url) => ({ type: "file", url });
export const archive = (url) => ({ type: "archive", url });

/** An archive with these bytes, under a name that does not tell its kind. */
export async function served(bytes) {
  return archive((await serve({ "/download": bytes })).url("/download"));
}

function readTree(root, { files }) {
  const read = (path) =>
    fs.lstatSync(path).isSymbolicLink()
      ? `-> ${fs.readlinkSync(path)}`
      : fs.readFileSync(path, "utf8");
  return Object.fromEntries(files.map((name) => [name, read(join(root, name))]));
}

export const modeOf = (...parts) => fs.statSync(join(...parts)).mode & 0o7777;
