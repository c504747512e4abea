import type { Manifest } from "./manifest-schema.js";

/** Every shell command of a manifest, for any profile, in words. */
export function listCommands(manifest: Manifest): string[] {
  const layers = [manifest, ...Object.values(manifest.profiles ?? {})];
  return [
    ...Object.entries(manifest.actions ?? {}).map(([name, text]) => `the action ${name}: ${text}`),
    ...layers
      .flatMap(({ commands = {} }) => Object.entries(commands))
      .map(([name, text]) => `the command for ${name}: ${text}`),
    ...Object.entries(manifest.files ?? {}).flatMap(([key, own]) =>
      (["apply_if", "save_if"] as const).flatMap((type) =>
        own[type] === undefined ? [] : `the ${type} of ${key}: ${own[type]}`,
      ),
    ),
  ];
}
