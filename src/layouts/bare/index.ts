import type { Layout } from "../layout.js";
import { hasWorkTree, workTreeOf } from "./locate.js";

/** A git directory whose work tree is home, as with `git --git-dir ~/.cfg --work-tree ~`. */
export const bare: Layout = {
  recognises: (path, config) => config === null && hasWorkTree(path),
  defaultTarget: workTreeOf,
  packageLists: { directory: ".config/dot/packages" },
  async read(repo, context) {
    const { readBare, openWorkTree } = await import("./read.js");
    return readBare(repo, await openWorkTree(repo, context));
  },
};
