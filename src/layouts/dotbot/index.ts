import { isMarkedAsMirror } from "../detect.js";
import type { Layout } from "../layout.js";
import { findConfigs, isDotbotConfig, looksLikeDotbot } from "./locate.js";

/** Dotbot: a config lists the links to make, the directories to create and the commands to run. */
export const dotbot: Layout = {
  recognises: (path, config) =>
    config === null ? !isMarkedAsMirror(path) && looksLikeDotbot(path) : isDotbotConfig(config),
  read: async (repo, context) => (await import("./read.js")).readDotbot(repo, context),
  manifestPlaces: ({ path }) => findConfigs(path),
  takesSeveralConfigs: true,
};
