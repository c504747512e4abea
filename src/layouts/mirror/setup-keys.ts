import type { FileSettings, Manifest } from "./manifest-schema.js";

export const LOCK = "dot.lock";

/** The URL as it is written, if the key is a download. */
export function urlOf({ url, archive, git }: FileSettings): string | undefined {
  return url ?? archive ?? git;
}

/** Whether a key is a download that gives a directory of files. */
export function isDownloadedDirectory({ archive, git, member }: FileSettings): boolean {
  return (archive ?? git) !== undefined && member === undefined;
}

/** Only a manifest with these keys makes `_setup` and `dot.lock` dot's own. In any other repo they are sources. */
export function usesSetupKeys({
  ask,
  secrets,
  setup,
  profiles = {},
  files = {},
}: Manifest): boolean {
  return (
    (ask ?? secrets ?? setup) !== undefined ||
    Object.values(profiles).some((profile) => profile.secrets) ||
    Object.values(files).some(urlOf)
  );
}
