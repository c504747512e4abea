import { nameOf, type Path } from "../model/paths.js";
import { isDatabaseCompanion } from "./sqlite-files.js";

/** From Vim, Kate, GNOME's editors, LibreOffice, JetBrains, macOS on foreign disks, NFS and FUSE. */
const SCRATCH =
  /\.sw[l-p]$|\.kate-swp$|___jb_(?:tmp|old)___$|^(?:\.goutputstream-|\.~lock\.|\._|\.nfs[0-9a-f]{8}|\.fuse_hidden)/;

/**
 * Whether a file is a temporary file of a running program. It is no orphan, and is tracked only
 * when named.
 */
export function isScratchFile(path: Path): boolean {
  return SCRATCH.test(nameOf(path)) || isDatabaseCompanion(path);
}
