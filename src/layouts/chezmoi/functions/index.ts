import { IS_MAC } from "../../../system/os.js";
import { type GoFunctions, goFunction, variadic } from "../../../templates/go/values.js";
import type { SourceDirectory } from "../source-directory.js";
import { AbortedTemplate } from "./abort-empty.js";
import { COMMAND_NAMES, commandFunctions } from "./commands.js";
import { encryptionFunctions } from "./encryption.js";
import { environmentFunctions } from "./environment.js";
import { fileFunctions } from "./files.js";
import { NETWORK_NAMES, networkFunctions } from "./network.js";
import { PASSWORD_NAMES, passwordFunctions } from "./passwords/index.js";
import { refusal, UNSUPPORTED_FUNCTIONS } from "./unsupported.js";

/** The functions that run a program or use the network, which only a trusted repo may do. */
export const TRUSTED_FUNCTIONS: ReadonlySet<string> = new Set([
  ...COMMAND_NAMES,
  ...NETWORK_NAMES,
  ...PASSWORD_NAMES,
]);

/** chezmoi's template functions that depend on this host. */
export function hostFunctions(source: SourceDirectory): GoFunctions {
  return {
    ...UNSUPPORTED_FUNCTIONS,
    ...fileFunctions(source),
    ...environmentFunctions(source),
    ...commandFunctions(source),
    ...networkFunctions(source),
    ...passwordFunctions(source),
    ...encryptionFunctions(source),
    abortEmpty: goFunction([], () => {
      throw new AbortedTemplate();
    }),
    ioreg: IS_MAC
      ? refusal("ioreg", 'ask for the one value that you need: `output "ioreg" …`')
      : goFunction([], () => new Map()),
    // A layout prints nothing, and every `drift` would repeat the warning.
    warnf: variadic(["string"], "any", () => ""),
  };
}
