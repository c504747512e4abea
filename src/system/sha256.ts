import { builtinModule } from "./runtime.js";

export function sha256Of(chunks: Iterable<Uint8Array>): string {
  const hash = builtinModule("node:crypto").createHash("sha256");
  for (const chunk of chunks) hash.update(chunk);
  return hash.digest("hex");
}
