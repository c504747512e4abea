import { cannotStoreDownload } from "../../../model/download.js";
import type { DownloadOrigin, Origin } from "../../../model/entry.js";
import type { Path } from "../../../model/paths.js";
import { readBytes } from "../../../system/read.js";
import type { DownloadRequest } from "../../layout.js";
import type { ChezmoiRepo } from "../chezmoi-repo.js";
import { describe } from "./describe.js";
import type { External } from "./list.js";
import { chooseAll, chooseOne, modeOf } from "./members.js";

/** What the externals have turned out to give so far. chezmoi lets no two of them give one file. */
export interface Claims {
  readonly files: Map<Path, External>;
  readonly exactDirectories: Set<Path>;
}

export function requestFor(
  chezmoi: ChezmoiRepo,
  external: External,
  claims: Claims,
): DownloadRequest {
  const { type, target, fields } = external;
  return {
    target,
    isDirectory: type === "archive",
    describe: () => describe(chezmoi, external),
    choose(listing, root) {
      const chosen = (type === "archive" ? chooseAll : chooseOne)(chezmoi, external, listing, root);
      for (const { path, isWhole } of chosen.directories)
        if (isWhole) claims.exactDirectories.add(path);
      return chosen;
    },
    entryFor(file, given) {
      const isPlainFile = type === "file" && given.type === "download";
      const rival = claims.files.get(file) ?? external;
      claims.files.set(file, rival);
      const origin = isPlainFile && fields.flag("encrypted") ? decrypted(chezmoi, given) : given;
      return {
        target: file,
        repo: chezmoi.repo.name,
        source: null,
        origin: rival === external ? origin : clash(file, rival, external),
        method: "copy",
        mode: isPlainFile ? modeOf({ mode: 0o666 }, chezmoi.umask, fields) : undefined,
      };
    },
  };
}

/** The store keeps the file encrypted. */
function decrypted({ encryption }: ChezmoiRepo, { content, url, root }: DownloadOrigin): Origin {
  return {
    type: "generated",
    by: "encrypted",
    async render() {
      const data = content.kind === "file" ? content.data : undefined;
      if (typeof data !== "string") throw new Error(`${url} is not in the store`);
      return encryption.decrypt(readBytes(data), url);
    },
    toSourceEdits: () => Promise.reject(cannotStoreDownload(root)),
  };
}

function clash(target: Path, one: External, other: External): Origin {
  const message = `both ${one.fields.where} and ${other.fields.where} give ${target}`;
  const hint = "leave it out of one of the two, with `exclude`";
  return { type: "unknown", problem: { code: "same-name", message, hint } };
}
