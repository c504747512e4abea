import type { Command, Interfaces } from "@oclif/core";
import { Help } from "@oclif/core/help";
import { builtinModule } from "../system/runtime.js";
import { paint } from "../views/colour.js";
import { inOwnWords } from "./compat/own-words.js";
import { runUnknownCommand } from "./compat/unknown-command.js";
import { GROUP_HEADINGS } from "./groups.js";
import { findCommand, subcommands, typedName } from "./oclif-config.js";
import { terminal } from "./terminal.js";

/** These come first in their groups, in the order in which people need them. The rest follow by name. */
const LEADING =
  "track drift diff save apply sync pull ignore edit merge git history blame show restore undo log list why discover report init repo".split(
    " ",
  );

const FOOTER = `Start with \`dot track ~/.vimrc\`, or \`dot repo add <path>\` for a repo that you have.
\`dot COMMAND --help\` shows flags and examples; \`dot help --all\` says what each command does.`;

/** oclif's help, with the commands in groups. `oclif.helpClass` in package.json names this class. */
export default class DotHelp extends Help {
  constructor(config: Interfaces.Config) {
    super(config, { maxWidth: 100, stripAnsi: true });
  }

  /** `dot install --help` asks about another tool's command, which oclif does not know. */
  override async showHelp(argv: string[]): Promise<void> {
    const isHelpFlag = (word = "--help"): boolean => word === "--help" || word === "-h";
    const words = argv.filter((word) => !isHelpFlag(word));
    if (findCommand(this.config, words) || isHelpFlag(argv[0])) return this.showFor(words);
    await runUnknownCommand(argv, (name) => this.showFor(name.split(" ")));
  }

  /** Shows the help of the command that these words start with, or else the list of commands. */
  async showFor(words: readonly string[]): Promise<void> {
    const command = findCommand(this.config, inOwnWords(words));
    await (command ? this.showCommandHelp(command) : this.showRootHelp());
  }

  protected override async showRootHelp(): Promise<void> {
    this.showCommands(({ group }) => group === "daily" || group === "past");
  }

  /** Lists the commands in their groups. A group that is not `isDescribed` gets only its names. */
  showCommands(isDescribed: (command: Command.Loadable) => boolean): void {
    const rank = ({ id }: Command.Loadable): number =>
      LEADING.includes(id) ? LEADING.indexOf(id) : LEADING.length;
    const commands = [...subcommands(this.config, []).values()].sort((a, b) => rank(a) - rank(b));
    const width = Math.max(...commands.filter(isDescribed).map(({ id }) => id.length));
    const groups = Object.entries(GROUP_HEADINGS).map(([name, heading]) => {
      const members = commands.filter(({ group }) => group === name);
      const rows = members.map(({ id, summary }) => [id.padEnd(width), summary]);
      const list = members.some(isDescribed)
        ? this.renderList(rows, { indentation: 2, spacer: "\n" })
        : members.map(({ id }) => id).join(", ");
      return this.section(heading.toUpperCase(), list);
    });
    const usage = this.section("USAGE", "$ dot COMMAND [FLAGS]");
    this.log(["dot keeps a ledger of your dotfiles.", usage, ...groups, FOOTER].join("\n\n"));
  }

  /** The page starts with the summary, so the description need not repeat it. */
  protected override formatCommand(command: Command.Loadable): string {
    const page = { ...command, id: typedName(command.id), summary: undefined };
    return new this.CommandHelpClass(page, this.config, { ...this.opts, maxWidth: 80 }).generate();
  }

  protected override log(text = ""): void {
    const plain = builtinModule("node:util").stripVTControlCharacters(text);
    terminal.print(`${plain.replace(/^[A-Z][A-Z ]+$/gm, (heading) => paint("bold", heading))}\n`);
  }
}
