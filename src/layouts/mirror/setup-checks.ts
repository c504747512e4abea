import { type YamlFile, yamlError } from "../../formats/yaml.js";
import { whyNoVariableName } from "../variables.js";
import type { Manifest } from "./manifest-schema.js";

/** The settings of a download, each with the kinds of download that it belongs to. */
const BELONGS_TO = [
  ["strip", ["archive", "git"]],
  ["member", ["archive", "git"]],
  ["sha256", ["url", "archive"]],
  ["ref", ["git"]],
] as const;

/** Checks what the schema cannot tell about questions, steps and downloads. */
export function checkSetupKeys(file: YamlFile, { ask, setup, files }: Manifest): void {
  for (const [name, question] of Object.entries(ask ?? {})) {
    const fault = whyNoVariableName(name);
    if (fault) throw yamlError(file, ["ask", name], fault.message, fault.hint);
    if (question.default !== undefined && question.choices?.includes(question.default) === false) {
      const message = `the default of ${name} is not among its choices`;
      throw yamlError(file, ["ask", name, "default"], message, "add it to `choices`");
    }
  }
  for (const [name, { run }] of Object.entries(setup ?? {})) {
    if (run !== undefined) continue;
    throw yamlError(file, ["setup", name], `the step ${name} has no command`, "give it a `run`");
  }
  for (const [key, own] of Object.entries(files ?? {})) {
    for (const [setting, kinds] of BELONGS_TO) {
      if (own[setting] === undefined || kinds.some((kind) => own[kind])) continue;
      const message = `"${setting}" is a setting for ${kinds.map((it) => `"${it}"`).join(" or ")}`;
      throw yamlError(file, ["files", key, setting], message, `add that to ${key}, or remove it`);
    }
  }
}
