import { type GoFunctions, goFunction, variadic } from "../values.js";
import { flatStrings } from "./printing.js";
import { joinText } from "./text.js";

const base = goFunction(["string"], (path) =>
  path === "" ? "." : (path.split("/").findLast((name) => name !== "") ?? "/"),
);
const clean = goFunction(["string"], cleanPath);
const dir = goFunction(["string"], (path) => cleanPath(path.slice(0, path.lastIndexOf("/") + 1)));
const ext = goFunction(["string"], (path) => {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") ? path.slice(dot) : "";
});
const isAbs = goFunction(["string"], (path) => path.startsWith("/"));

export const PATH_FUNCTIONS: GoFunctions = {
  base,
  clean,
  dir,
  ext,
  isAbs,
  osBase: base,
  osClean: clean,
  osDir: dir,
  osExt: ext,
  osIsAbs: isAbs,
  joinPath: variadic([], "any", (values, scope) => {
    const names = flatStrings(values, scope).filter((name) => name !== "");
    return names.length === 0 ? "" : cleanPath(joinText(names, "/", scope));
  }),
};

/** Go's `path.Clean`. */
export function cleanPath(path: string): string {
  const root = path.startsWith("/") ? "/" : "";
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "" || name === ".") continue;
    if (name !== "..") names.push(name);
    else if (names.length > 0 && names.at(-1) !== "..") names.pop();
    else if (root === "") names.push(name);
  }
  return root + names.join("/") || ".";
}
