import { createHash } from "node:crypto";
import { Home } from "./home.js";

export interface BenchRepo {
  readonly path: string;
  /** Relative to the repo, and to home. */
  readonly files: readonly string[];
}

const FILES_A_DIRECTORY = 20;

/** Text that compresses about as a real config does, and differs for each seed. */
export function configText(seed: string | number, lines: number): string {
  const line = (_: unknown, index: number): string => {
    const value = createHash("md5").update(`${seed}:${index}`).digest("hex").slice(0, 12);
    return `set option_${String(index).padStart(4, "0")}_colour = "#${value}"\n`;
  };
  return Array.from({ length: lines }, line).join("");
}

/** A committed mirror of home with `count` files of about 1 KB, which every tool here can read. */
export function makeRepo(count: number, { templates = 0 } = {}): BenchRepo {
  const owner = new Home();
  const files = Array.from({ length: count }, (_, index) => {
    const directory = Math.floor(index / FILES_A_DIRECTORY);
    return `.config/app${Math.floor(directory / 5)}/part${directory % 5}/file${index}.conf`;
  });
  const body = configText("body", 24);
  for (const [index, file] of files.entries()) {
    const head = index < templates ? "{%@@ if os @@%}email = {{@@ email @@}}{%@@ endif @@%}\n" : "";
    owner.write(`dotfiles/${file}`, `${head}# ${file}\n${body}`);
  }
  const manifest = [
    "vars: { email: me@example.org }",
    "files:",
    "  ~/.config: { whole: true }",
    ...files.slice(0, templates).map((file) => `  ~/${file}: { template: true }`),
  ];
  owner.write("dotfiles/dot.yaml", `${manifest.join("\n")}\n`);

  const path = `${owner.path}/dotfiles`;
  for (const step of ["init -q -b main", "add -A", "commit -q -m dotfiles"]) {
    owner.git(step.split(" "), { cwd: path });
  }
  return { path, files };
}
