import { isMarkedAsMirror } from "../detect.js";
import type { Layout } from "../layout.js";
import { findConfig, findConfigs } from "./locate.js";

export const dotdrop: Layout = {
  recognises: (path, config) =>
    (config !== null || !isMarkedAsMirror(path)) && findConfigs(path, config).length > 0,
  read: async (repo, context) => (await import("./read.js")).readDotdrop(repo, context),
  manifestPlaces: (repo) => [findConfig(repo)],
};
