import type { ConfigFile } from "./config-file.js";
import type { ConfigSpec, ProfileSpec } from "./schema.js";
import { collectDefinitions, type Definition } from "./variables.js";

/** In a profile's list, and as a profile's name: every dotfile. */
export const ALL = "ALL";

/** The profiles of one config file. */
export class Profiles {
  readonly #specs: ReadonlyMap<string, ProfileSpec>;

  constructor(
    private readonly file: ConfigFile,
    specs: ConfigSpec["profiles"],
    private readonly render: (include: string) => string,
  ) {
    this.#specs = new Map(Object.entries(specs));
  }

  get(name: string): ProfileSpec | undefined {
    return this.#specs.get(name);
  }

  includesOf(name: string): string[] {
    return this.get(name)?.include.map(this.render) ?? [];
  }

  /** A profile and all that it includes, each before its own includes. */
  reach(name: string): string[] {
    return this.#traverse(name).before;
  }

  /** The variables of a profile, after those of its includes, which they outrank. */
  definitions(name: string): Definition[] {
    return this.#traverse(name).after.flatMap((profile) => {
      const spec = this.get(profile);
      return spec ? collectDefinitions(spec, this.file, ["profiles", profile]) : [];
    });
  }

  #traverse(start: string): { before: string[]; after: string[] } {
    const before = new Set<string>();
    const after = new Set<string>();
    const visit = (name: string, trail: readonly string[]): void => {
      if (trail.includes(name)) throw this.#cycle([...trail.slice(trail.indexOf(name)), name]);
      if (before.has(name)) return;
      before.add(name);
      for (const included of this.includesOf(name)) visit(included, [...trail, name]);
      after.add(name);
    };
    visit(start, []);
    return { before: [...before], after: [...after] };
  }

  #cycle(names: readonly string[]): Error {
    const [last = "", first = ""] = names.slice(-2);
    return this.file.errorAt(
      ["profiles", last, "include"],
      `profiles include each other in a cycle: ${names.join(" → ")}`,
      `remove "${first}" from the \`include\` of "${last}"`,
    );
  }
}
