import { paint } from "../views/colour.js";
import { type Definition, GROUPS } from "./command.js";
import { type Described, readManifest } from "./manifest.js";

const HEADINGS: Readonly<Record<Definition["group"], string>> = {
  daily: "EVERY DAY",
  past: "THE PAST",
  inventory: "INVENTORY",
  upkeep: "SETTING UP AND UPKEEP",
};

/** These lead their groups, in the order in which people meet them; the rest follow by name. */
const LEADING =
  "track drift diff save apply sync history show restore log list why report init repo".split(" ");

export function overview(): string {
  const rank = ({ id }: Described): number =>
    LEADING.includes(id) ? LEADING.indexOf(id) : LEADING.length;
  const top = readManifest()
    .filter(({ id, hidden }) => !hidden && !id.includes(" "))
    .sort((a, b) => rank(a) - rank(b));
  return [
    "dot keeps a ledger of your dotfiles.",
    section("USAGE", ["  $ dot COMMAND [FLAGS]"]),
    ...GROUPS.map((name) =>
      section(HEADINGS[name], rows(top.filter(({ group }) => group === name))),
    ),
    "Start with `dot track ~/.vimrc`, or `dot repo add <path>` for a repo that you have.\n`dot COMMAND --help` shows flags and examples.",
  ].join("\n\n");
}

export function commandHelp(id: string): string {
  const manifest = readManifest();
  const described = manifest.find((command) => command.id === id);
  const body = described?.help.replace(/^[A-Z]+$/gm, (heading) => paint("bold", heading));
  const below = manifest.filter((command) => command.id.startsWith(`${id} `) && !command.hidden);
  const more = below.length > 0 ? [section("COMMANDS", rows(below))] : [];
  return [described?.summary, body, ...more].join("\n\n");
}

function rows(commands: readonly Described[]): string[] {
  const width = Math.max(11, ...commands.map(({ id }) => id.length));
  return commands.map(({ id, summary }) => `  ${id.padEnd(width)}  ${summary}`);
}

function section(heading: string, lines: readonly string[]): string {
  return [paint("bold", heading), ...lines].join("\n");
}
