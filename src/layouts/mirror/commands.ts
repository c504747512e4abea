import { publicUrl } from "../../model/download.js";
import type { Manifest } from "./manifest-schema.js";
import { urlOf } from "./setup-keys.js";

/** Every shell command and download of a manifest, for any profile, in words. */
export function listCommands(manifest: Manifest): string[] {
  const layers = [manifest, ...Object.values(manifest.profiles ?? {})];
  return [
    ...Object.entries(manifest.actions ?? {}).map(([name, text]) => `the action ${name}: ${text}`),
    ...layers
      .flatMap(({ commands = {} }) => Object.entries(commands))
      .map(([name, text]) => `the command for ${name}: ${text}`),
    ...layers
      .flatMap(({ secrets = {} }) => Object.entries(secrets))
      .map(([name, text]) => `the command for the secret ${name}: ${text}`),
    ...Object.entries(manifest.setup ?? {}).map(([name, { run }]) => `the step ${name}: ${run}`),
    ...Object.values(manifest.files ?? {})
      .flatMap((own) => urlOf(own) ?? [])
      .map((url) => `the download ${url.includes("@@") ? url : publicUrl(url)}`),
    ...Object.entries(manifest.files ?? {}).flatMap(([key, own]) =>
      (["apply_if", "save_if"] as const).flatMap((type) =>
        own[type] === undefined ? [] : `the ${type} of ${key}: ${own[type]}`,
      ),
    ),
  ];
}
