// What the bundler has to be told about this program.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { root } from "./root.js";

/** `dot:commands` maps each command's name to a function that imports its file. */
export const commandTable = {
  name: "command-table",
  resolveId: { filter: { id: /^dot:commands$/ }, handler: () => "\0commands" },
  load: {
    filter: { id: /^\0commands$/ },
    handler() {
      const files = readdirSync(join(root, "commands"), { recursive: true });
      const rows = files
        .filter((file) => file.endsWith(".ts"))
        .map((file) => [
          file.replace(/(\/index)?\.ts$/, "").replace("/", " "),
          join(root, "commands", file),
        ])
        .map(([id, file]) => `"${id}": () => import(${JSON.stringify(file)})`);
      return `export default {${rows.sort()}}`;
    },
  },
};

const PARSER = /^(.*@oclif\/core\/lib)\/(parser\/(index|parse|validate)|flags|args)\.js$/;
const FOR_FAULTS = /\/(errors|help|ux|logger|fs|cache)$|^node:(readline|url|os)$/;

/**
 * oclif's parser imports its help, prompts and logging, and uses them only to report a fault.
 * They stay out of the bundle, and are loaded from the installed package at first use.
 */
export const parserAlone = {
  name: "parser-alone",
  resolveId: {
    filter: { id: FOR_FAULTS },
    handler(id, importer = "") {
      const library = PARSER.exec(importer)?.[1];
      if (!library) return undefined;
      return `\0lazy:${id.startsWith("node:") ? id : relative(library, join(dirname(importer), id))}`;
    },
  },
  load: {
    filter: { id: /^\0lazy:/ },
    handler(id) {
      const name = id.slice("\0lazy:".length);
      const path = name.startsWith("node:")
        ? `"${name}"`
        : `require.resolve("@oclif/core").replace(/index.js$/, "${name}")`;
      return `module.exports = new Proxy({}, { get: (_, key) => key === "__esModule" || require(${path})[key] })`;
    },
  },
};

/** The HTML report's styles and script. */
export const assetsAsText = {
  name: "assets-as-text",
  load: {
    filter: { id: /\.(css|client\.js)$/ },
    handler: (id) => ({ code: readFileSync(id, "utf8"), moduleType: "text" }),
  },
};

/** Plain ASCII is read and held at one byte a character, and bin/load.js counts on it. */
export const asciiOnly = {
  name: "ascii-only",
  generateBundle(_, bundle) {
    const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
    for (const chunk of Object.values(bundle))
      chunk.code = chunk.code.replace(/[\u0080-\uffff]/g, escaped);
  },
};
