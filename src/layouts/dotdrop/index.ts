import type { Layout } from "../layout.js";
import { isMarkedAsMirror } from "../signs.js";
import { findConfigs } from "./locate.js";

export const dotdrop: Layout = {
  recognises: (path, config) =>
    (config !== null || !isMarkedAsMirror(path)) && findConfigs(path, config).length > 0,
  read: async (repo, context) => (await import("./read.js")).readDotdrop(repo, context),
};
