import type { Layout } from "../layout.js";
import { looksStowed } from "./shape.js";

/** GNU Stow: one folder a package, each a piece of the target tree. */
export const stow: Layout = {
  recognises: looksStowed,
  defaultPackages: async (repo) => (await import("./read.js")).defaultPackages(repo),
  read: async (repo, context) => (await import("./read.js")).readStow(repo, context),
};
