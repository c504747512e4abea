import { isSecretName } from "../content/secrets-names.js";
import type { TemplateOptions } from "../content/template/options.js";
import { DotError } from "../model/errors.js";
import type { Repo } from "../model/repo.js";
import { shellWord } from "../model/shell-word.js";

const URL_WITH_PASSWORD = /:\/\/[^\s:/]*:[^\s@/]+@/;

/** An untrusted repo's templates may read variables of the environment by name, and none that is secret. */
export function environmentGuard({ name: repo, trusted }: Repo): TemplateOptions["checkUse"] {
  if (trusted) return undefined;
  return (name, key) => {
    if (name !== "env") return;
    const value = key === undefined ? "" : process.env[key];
    if (key !== undefined && !(value && (isSecretName(key) || URL_WITH_PASSWORD.test(value))))
      return;
    throw new DotError(
      "untrusted",
      `reading ${key === undefined ? "the whole environment" : `the secret env.${key}`}: held back, because the repo ${repo} is not trusted`,
      `read what it would do, then run \`dot repo trust ${shellWord(repo)}\``,
    );
  };
}
