import type { Path } from "../model/paths.js";
import type { LayoutName } from "../model/repo.js";
import type { Layout } from "./layout.js";

/** In the order in which they are tried on a new repo. Any directory is a mirror. */
const LAYOUTS: Readonly<Record<LayoutName, () => Promise<Layout>>> = {
  yadm: async () => (await import("./yadm/index.js")).yadm,
  bare: async () => (await import("./bare/index.js")).bare,
  chezmoi: async () => (await import("./chezmoi/index.js")).chezmoi,
  dotdrop: async () => (await import("./dotdrop/index.js")).dotdrop,
  dotbot: async () => (await import("./dotbot/index.js")).dotbot,
  rcm: async () => (await import("./rcm/index.js")).rcm,
  dotfilesrc: async () => (await import("./dotfilesrc/index.js")).dotfilesrc,
  "shallow-backup": async () => (await import("./shallow-backup/index.js")).shallowBackup,
  stow: async () => (await import("./stow/index.js")).stow,
  mirror: async () => (await import("./mirror/index.js")).mirror,
};

export function loadLayout(name: LayoutName): Promise<Layout> {
  return LAYOUTS[name]();
}

export async function recogniseLayout(path: Path, config: Path | null): Promise<LayoutName> {
  for (const name of Object.keys(LAYOUTS) as LayoutName[]) {
    if ((await loadLayout(name)).recognises(path, config)) return name;
  }
  return "mirror";
}

/** Where the layouts' own tools look for their repos. */
export async function usualPlaces(): Promise<Path[]> {
  const layouts = await Promise.all(Object.values(LAYOUTS).map((load) => load()));
  return layouts.flatMap((layout) => layout.usualPlace?.() ?? []);
}
