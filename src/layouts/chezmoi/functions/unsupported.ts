import { DotError } from "../../../model/errors.js";
import { type GoFunction, type GoFunctions, variadic } from "../../../templates/go/values.js";

/** The functions that dot lacks, by what to do instead. A branch that is not taken may name them. */
const MISSING: Readonly<Record<string, readonly string[]>> = {
  'ask the AWS CLI: `output "aws" "secretsmanager" "get-secret-value" …`': [
    "awsSecretsManager",
    "awsSecretsManagerRaw",
  ],
  'ask the Azure CLI: `output "az" "keyvault" "secret" "show" …`': ["azureKeyVault"],
  "set `secret.command` to ejson, and use `secretJSON`": ["ejsonDecrypt", "ejsonDecryptWithKey"],
};

export const UNSUPPORTED_FUNCTIONS: GoFunctions = Object.fromEntries(
  Object.entries(MISSING).flatMap(([hint, names]) => names.map((it) => [it, refusal(it, hint)])),
);

export function refusal(name: string, hint: string): GoFunction {
  return variadic([], "any", () => {
    throw new DotError("unsupported", `dot does not support the template function ${name}`, hint);
  });
}
