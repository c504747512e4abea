import { joinPath } from "../../model/paths.js";
import type { Layout } from "../layout.js";
import { MANIFEST } from "./manifest.js";
import { readMirror } from "./read.js";

/** The native layout: a copy of the target directory, with an optional `dot.yaml`. */
export const mirror: Layout = {
  // Any directory is a mirror, so this layout is asked last.
  recognises: () => true,
  read: readMirror,
  manifestPlaces: ({ path }) => [joinPath(path, MANIFEST)],
  manifestMerger: async () => (await import("./merge-manifest.js")).mergeManifests,
  storesModes: true,
  canEncrypt: true,
  storesParts: "all",
};
