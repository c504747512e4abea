import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type BunPlugin, resolveSync } from "bun";
import { root } from "../root.js";

// The ways in which the build changes a library. plugins.ts says which library gets which.

const STAND_IN = JSON.stringify(join(root, "scripts/executable/stand-in.ts"));

/**
 * Makes the code in the directory `from` load a module when it first uses one of its exports.
 * `name` is the module as the imports there spell it.
 */
export function loadAtFirstUse(name: string, from = "src"): BunPlugin {
  const directory = join(root, from);
  const file = resolveSync(name, directory);
  const filter = new RegExp(`^${name}$`);
  return {
    name: `lazy ${name}`,
    setup(build) {
      build.onResolve({ filter }, ({ importer }) =>
        importer.startsWith(directory) ? { path: name, namespace: "lazy" } : undefined,
      );
      build.onLoad({ filter, namespace: "lazy" }, async () => ({
        loader: "js",
        contents: standInsFor(file, await import(file)),
      }));
    },
  };
}

function standInsFor(file: string, exports: object): string {
  const module = `require(${JSON.stringify(file)})`;
  const standIns = Object.entries(exports).map(([key, value], index) => {
    // A CommonJS module is its own default export.
    const real = key === "default" ? `${module}.default ?? ${module}` : `${module}.${key}`;
    return `
      const export${index} = /* @__PURE__ */ standIn("${typeof value}", () => ${real});
      export { export${index} as ${key} };`;
  });
  return `import { standIn } from ${STAND_IN};${standIns.join("")}`;
}

/** Takes a file of the project for every import whose name matches. */
export function redirect(filter: RegExp, file: string): BunPlugin {
  return {
    name: `redirect ${filter}`,
    setup: (build) => build.onResolve({ filter }, () => ({ path: join(root, file) })),
  };
}

/** Changes the code of every file whose path matches. */
export function edit(filter: RegExp, change: (code: string) => string): BunPlugin {
  return {
    name: `edit ${filter}`,
    setup: (build) =>
      build.onLoad({ filter }, ({ path }) => ({
        loader: "js",
        contents: change(readFileSync(path, "utf8")),
      })),
  };
}
