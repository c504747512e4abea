import type { Layout } from "../layout.js";
import { looksStowed } from "./shape.js";

/** GNU Stow: one folder a package, each a piece of the target tree. */
export const stow: Layout = {
  recognises: looksStowed,
  read: async (repo, context) => (await import("./read.js")).readStow(repo, context),
};
