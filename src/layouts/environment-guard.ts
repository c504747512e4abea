import type { Repo } from "../model/repo.js";
import { isSecretName } from "../secrets/names.js";
import { env } from "../system/process-context.js";
import type { TemplateOptions } from "../templates/options.js";
import { untrusted } from "./trust.js";

const URL_WITH_PASSWORD = /:\/\/[^\s:/]*:[^\s@/]+@/;

/** An untrusted repo's templates may read variables of the environment by name, and none that is secret. */
export function environmentGuard(repo: Repo): TemplateOptions["checkUse"] {
  if (repo.trusted) return undefined;
  return (name, key) => {
    if (name !== "env") return;
    const value = key === undefined ? "" : env()[key];
    if (key !== undefined && !(value && (isSecretName(key) || URL_WITH_PASSWORD.test(value))))
      return;
    const what = key === undefined ? "the whole environment" : `the secret env.${key}`;
    throw untrusted(repo, `reading ${what}`);
  };
}
