import type { Hook } from "@oclif/core";

/** oclif prints the user agent for `--version`, and scripts expect only a name and a number there. */
const hook: Hook.Init = async ({ config }) => {
  Object.assign(config, { userAgent: `${config.name} ${config.version}` });
};

export default hook;
