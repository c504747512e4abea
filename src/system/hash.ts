import xxhash, { type XXHashAPI } from "xxhash-wasm";
import { MIB } from "../model/limits.js";
import type { FileSnapshot, SymlinkSnapshot } from "../model/snapshot.js";

let api: XXHashAPI | undefined;

/** WebAssembly starts asynchronously; after this, hashing is synchronous. */
export async function loadHasher(): Promise<void> {
  api ??= await xxhash();
}

/** xxHash64 as 16 hex digits. */
export function hashBytes(bytes: Buffer): string {
  if (bytes.length <= MIB) return hex(loaded().h64Raw(bytes));
  // WebAssembly memory never shrinks, so a large file goes through it in pieces.
  const hasher = loaded().create64();
  for (let at = 0; at < bytes.length; at += MIB) hasher.update(bytes.subarray(at, at + MIB));
  return hex(hasher.digest());
}

export function hashText(text: string): string {
  return hex(loaded().h64(text));
}

export function fileSnapshot(bytes: Buffer, mode: number): FileSnapshot {
  return { kind: "file", hash: hashBytes(bytes), size: bytes.length, mode, data: bytes };
}

export function symlinkSnapshot(to: string): SymlinkSnapshot {
  const text = Buffer.from(to);
  return { kind: "symlink", hash: hashBytes(text), size: text.length, to };
}

function loaded(): XXHashAPI {
  if (!api) throw new Error("loadHasher() has not run");
  return api;
}

function hex(hash: bigint): string {
  return hash.toString(16).padStart(16, "0");
}
