import { joinPath } from "../../model/paths.js";
import type { Layout } from "../layout.js";
import { looksStowed, STOWRC } from "./detect.js";

/** GNU Stow: each folder is a package, which holds a part of the target tree. */
export const stow: Layout = {
  recognises: looksStowed,
  defaultPackages: async (repo) => (await import("./read.js")).defaultPackages(repo),
  read: async (repo) => (await import("./read.js")).readStow(repo),
  manifestPlaces: ({ path }) => [joinPath(path, STOWRC)],
};
