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
  'use `dig`, `pluck` and `range`, or run jq: `output "jq" "-n" …`': ["jq"],
  "it gives another result each time: make the value once, and keep it in the config's data": [
    "bcrypt",
    "encryptAES",
    "genCA",
    "genCAWithKey",
    "genPrivateKey",
    "genSelfSignedCert",
    "genSelfSignedCertWithKey",
    "genSignedCert",
    "genSignedCertWithKey",
    "htpasswd",
    "randAlpha",
    "randAlphaNum",
    "randAscii",
    "randBytes",
    "randInt",
    "randNumeric",
    "shuffle",
    "uuidv4",
  ],
  "have a program work it out, with `output`": ["buildCustomCert", "decryptAES", "derivePassword"],
};

export const UNSUPPORTED_FUNCTIONS: GoFunctions = Object.fromEntries(
  Object.entries(MISSING).flatMap(([hint, names]) => names.map((it) => [it, refusal(it, hint)])),
);

export function refusal(name: string, hint: string): GoFunction {
  return variadic([], "any", () => {
    throw new DotError("unsupported", `dot does not support the template function ${name}`, hint);
  });
}
