import { joinPath, nameOf } from "../../model/paths.js";
import type { Layout } from "../layout.js";
import { looksLikeRcm } from "./detect.js";
import { RCRC, usersRcrc } from "./rcrc.js";

/** rcm: each file is linked into home, with a dot before its path. `--package` names a tag. */
export const rcm: Layout = {
  recognises: (path, config) => (config ? nameOf(config).includes(RCRC) : looksLikeRcm(path)),
  defaultPackages: async (repo) => (await import("./linked-tags.js")).linkedTags(repo),
  read: async (repo, context) => (await import("./read.js")).readRcm(repo, context),
  manifestPlaces: ({ path }) => [joinPath(path, RCRC), usersRcrc()],
};
