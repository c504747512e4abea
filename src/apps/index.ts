import type { App, Apps } from "./app.js";
import { DESKTOP, WINDOW_MANAGERS } from "./desktop.js";
import { EDITORS } from "./editors.js";
import { SHELLS, TERMINALS } from "./shells.js";
import { DEVELOPMENT, TOOLS } from "./tools.js";

export interface KnownApp extends App {
  readonly name: string;
  readonly kind: string;
}

const KINDS: Readonly<Record<string, Apps>> = {
  shell: SHELLS,
  terminal: TERMINALS,
  editor: EDITORS,
  development: DEVELOPMENT,
  tool: TOOLS,
  "window manager": WINDOW_MANAGERS,
  desktop: DESKTOP,
};

export const APPS: readonly KnownApp[] = Object.entries(KINDS).flatMap(([kind, apps]) =>
  Object.entries(apps).map(([name, app]) => ({ name, kind, ...app })),
);

export const APP_NAMES: readonly string[] = APPS.map(({ name }) => name);
