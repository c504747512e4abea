import type { Part } from "../../model/part.js";
import type { Path } from "../../model/paths.js";
import type { ManagedPart } from "./part.js";

/** `path` is the target's, for errors and for the syntax of comments. */
export async function loadPart(part: Part, path: Path): Promise<ManagedPart> {
  switch (part.type) {
    case "volatile":
      return (await import("./volatile-lines.js")).allButVolatileLines(part.patterns);
    case "create-only":
      return (await import("./unowned-rest.js")).CREATE_ONLY;
    case "scripted":
      return (await import("./scripted.js")).SCRIPTED;
    case "blocks":
    case "keys": {
      const format = await (await import("./formats.js")).formatOfPart(part, path);
      if (part.type === "keys" && part.owns === "bytes") {
        return (await import("./unowned-rest.js")).allButLocalKeys(format, part.local);
      }
      return new (await import("./owned-keys.js")).OwnedKeys(format, part);
    }
  }
}
