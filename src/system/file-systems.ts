import { statfsSync } from "node:fs";

/** Linux's numbers for file systems that other machines may use too: linux/magic.h, GNU stat. */
const SHARED_ON_LINUX = {
  "9p": 0x01021997,
  acfs: 0x61636673,
  beegfs: 0x19830326,
  ceph: 0x00c36400,
  cifs: 0xff534d42,
  coda: 0x73757245,
  fuse: 0x65735546,
  gfs2: 0x01161970,
  gpfs: 0x47504653,
  ibrix: 0x013111a8,
  kafs: 0x6b414653,
  lustre: 0x0bd00bd0,
  ncp: 0x564c,
  nfs: 0x6969,
  ocfs2: 0x7461636f,
  openafs: 0x5346414f,
  panfs: 0xaad7aaea,
  parallels: 0x7c7c6673,
  smb: 0x517b,
  smb2: 0xfe534d42,
  stornext: 0xbeefdead,
  vboxsf: 0x786f4256,
  vmhgfs: 0xbacbacbc,
  vxfs: 0xa501fcf5,
} as const;

/** Whether a file may lie on a network or cluster file system, or in a virtual machine's share. */
export function isShared(absolute: string): boolean {
  const type = typeAt(absolute);
  // macOS numbers its file systems as it loads them, so only the system disk's kind is known as local.
  if (process.platform === "darwin") return type !== typeAt("/");
  return Object.values<number>(SHARED_ON_LINUX).includes(type);
}

/** On a 32-bit system, a number with its top bit set arrives with 32 more in front. */
function typeAt(absolute: string): number {
  return Number(BigInt.asUintN(32, BigInt(statfsSync(absolute, { bigint: true }).type)));
}
