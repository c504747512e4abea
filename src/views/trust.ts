import type { HeldBack, TrustResult } from "../workflows/repo/trust.js";
import { printable } from "./format.js";
import type { Output } from "./output.js";
import { resultJson, resultOutput } from "./result.js";

export function heldBackText({ repo, requests }: HeldBack): string {
  const lines = requests.map((request) => `  ${printable(request)}`);
  return [`The repo ${repo.name} asks for what only a trusted repo may do:`, ...lines].join("\n");
}

export function trustOutput(result: TrustResult, dryRun: boolean): Output {
  const { name, trusted, heldBack } = result;
  const output = resultOutput(
    result,
    dryRun,
    `The repo ${name} is ${trusted ? "already" : "not"} trusted.`,
  );
  if (!dryRun) return output;
  return {
    ...output,
    json: () => ({ ...resultJson(result), heldBack: heldBack.flatMap(({ requests }) => requests) }),
    text: async (screen) => [...heldBack.map(heldBackText), await output.text(screen)].join("\n\n"),
  };
}
