import type { AbsolutePath, Path } from "../model/paths.js";
import type { Output } from "./output.js";

/** One path, for `$(…)`. The text is absolute, because a shell leaves a `~` there as it is. */
export function pathOutput(field: string, path: Path, absolute: AbsolutePath): Output {
  return { json: () => ({ [field]: path }), text: () => absolute };
}
