import { joinPath } from "../../model/paths.js";
import type { Layout } from "../layout.js";
import { findConfig, hasNoSources, isChezmoiRepo, sourceRoot, usualPlace } from "./locate.js";
import { NAMING } from "./naming.js";

export const chezmoi: Layout = {
  recognises: isChezmoiRepo,
  read: async (repo, context) => (await import("./read.js")).readChezmoi(repo, context),
  usualPlace,
  manifestPlaces: (repo) => [findConfig() ?? joinPath(sourceRoot(repo.path), ".chezmoiignore")],
  // chezmoi would deploy a directory whose name does not start with a dot.
  packageLists: { directory: ".dot-packages" },
  spellVariable: (name) => (/^[\w.]+$/.test(name) ? `{{ .${name} }}` : `the call \`${name}\``),
  storesModes: true,
  naming: NAMING,
  isEmptied: (repo) => hasNoSources(sourceRoot(repo.path)),
  canEncrypt: true,
  storesParts: "create-only",
};
