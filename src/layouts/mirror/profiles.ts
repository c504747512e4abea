import { DotError } from "../../model/errors.js";
import { comparePaths } from "../../model/paths.js";
import type { Manifest } from "./manifest-schema.js";
import { comparedWith } from "./systems.js";

const AMONG_PROFILES = /(["'])([^"']+)\1\s*(?:not\s+)?in\s+profiles\b/g;

/** Every profile that the repo speaks of: defined, included, with variants, or in a `when`. */
export function knownProfiles(manifest: Manifest, withVariants: Iterable<string>): string[] {
  const defined = Object.entries(manifest.profiles ?? {});
  const conditions = Object.values(manifest.files ?? {})
    .flatMap(({ when }) => when ?? [])
    .join("\n");
  const names = new Set([
    ...withVariants,
    ...defined.flatMap(([name, { include = [] }]) => [name, ...include]),
    ...comparedWith("profile", conditions),
    ...[...conditions.matchAll(AMONG_PROFILES)].flatMap((match) => match[2] ?? []),
  ]);
  return [...names].sort(comparePaths);
}

/** The profiles that a profile includes, and then itself. Of two settings, the later one wins. */
export function profileChain(name: string, manifest: Manifest, manifestName: string): string[] {
  const profiles = new Map(Object.entries(manifest.profiles ?? {}));
  const chain = new Set<string>();
  const visit = (profile: string, trail: readonly string[]): void => {
    if (trail.includes(profile)) {
      const cycle = [...trail.slice(trail.indexOf(profile)), profile].join(" → ");
      throw new DotError(
        "profile-cycle",
        `${manifestName}: profiles include each other in a cycle: ${cycle}`,
        `remove "${profile}" from the \`include\` of "${trail.at(-1)}"`,
      );
    }
    if (chain.has(profile)) return;
    for (const included of profiles.get(profile)?.include ?? [])
      visit(included, [...trail, profile]);
    chain.add(profile);
  };
  visit(name, []);
  return [...chain];
}
