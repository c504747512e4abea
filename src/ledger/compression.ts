import type * as Zlib from "node:zlib";
import { builtinModule } from "../system/runtime.js";

/** Smaller content is not compressed: deflate would save less than one page of SQLite's. */
const WORTH_TRYING = 4096;

/** The deflated bytes, if that saves at least a tenth. */
export function compress(bytes: Buffer): Buffer | undefined {
  if (bytes.length < WORTH_TRYING) return undefined;
  const packed = zlib().deflateRawSync(bytes);
  return packed.length <= bytes.length * 0.9 ? packed : undefined;
}

/** Undefined if the bytes are damaged. */
export function decompress(packed: Buffer): Buffer | undefined {
  try {
    return zlib().inflateRawSync(packed);
  } catch {
    return undefined;
  }
}

/** Loaded at first use: zlib brings Node's streams with it, which a clean drift never needs. */
function zlib(): typeof Zlib {
  return builtinModule("node:zlib");
}
