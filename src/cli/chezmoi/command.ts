import { Flags, type Interfaces } from "@oclif/core";
import type { Context } from "../../engine/context.js";
import { resolveTypedPath } from "../../engine/resolve-path.js";
import { DotError, errorCode } from "../../model/errors.js";
import type { Repo } from "../../model/repo.js";
import { shellPath } from "../../model/shell-word.js";
import { redirectTo } from "../../system/files.js";
import type { Output } from "../../views/output.js";
import {
  chooseRepo,
  noRepo,
  type RepoChoice,
  type Viewed,
  viewRepo,
  viewWithoutRepo,
} from "../../workflows/chezmoi/repo.js";
import { BaseCommand, type ExitCode } from "../base-command.js";
import { json, repo } from "../flags.js";
import { beforeSeparator, type Values } from "../parse-arguments.js";
import { terminal } from "../terminal.js";

const accepted = Flags.boolean({ hidden: true });

/** One of chezmoi's commands. In a chezmoi repo, `dot <word>` leads to `dot chezmoi <word>`. */
export abstract class ChezmoiCommand extends BaseCommand {
  static override readonly group = "upkeep";
  static override baseFlags: Interfaces.FlagInput = {
    json,
    repo: { ...repo, summary: "This repo, if there are several." },
    source: Flags.string({ char: "S", hidden: true }),
    // dot needs none of these to behave as they ask.
    verbose: { ...accepted, char: "v" },
    "keep-going": { ...accepted, char: "k" },
    "no-pager": accepted,
    "no-tty": accepted,
    force: accepted,
    color: Flags.string({ hidden: true }),
  };

  #flags: RepoChoice & { readonly output?: string; readonly "no-tty"?: boolean } = {};
  /** Set if the repo has been added only for this run. */
  #temporaryRepo: Repo | undefined;

  protected abstract perform(): Promise<ExitCode>;

  async run(): Promise<ExitCode> {
    try {
      return await this.perform();
    } catch (error) {
      if (!this.#temporaryRepo || !(error instanceof Error) || errorCode(error) !== "untrusted")
        throw error;
      const hint = `read what it would do, then run \`dot repo add ${shellPath(this.#temporaryRepo.path)} --trust\``;
      throw new DotError("untrusted", error.message, hint);
    }
  }

  protected override get mayAsk(): boolean {
    return super.mayAsk && !this.#flags["no-tty"];
  }

  protected override async parse<F extends Values, B extends Values, A extends Values>(
    options: Interfaces.Input<F, B, A> = {},
  ): Promise<Interfaces.ParserOutput<F, B, A>> {
    this.argv = withPlainSwitches(this.argv, { ...options.baseFlags, ...options.flags });
    const parsed = await super.parse(options);
    this.#flags = parsed.flags as Values;
    return parsed;
  }

  /** Opens the repo for a command that changes files. */
  protected async openRepo(): Promise<[Context, Repo]> {
    const context = await this.open();
    const chosen = await chooseRepo(context, this.#flags, true);
    if (!chosen) throw noRepo();
    return [context, chosen];
  }

  /** Reads the repo for a command that only looks. Unless it `records`, it leaves the ledger alone. */
  protected async view({ records = false } = {}): Promise<[Context, Viewed]> {
    const [context, chosen] = await this.look(records);
    if (!chosen) throw noRepo();
    return [context, await viewRepo(context, chosen)];
  }

  /** The same for a command that needs no repo. */
  protected async viewIfAny(): Promise<[Context, Omit<Viewed, "wanted">]> {
    const [context, chosen] = await this.look();
    return [context, await (chosen ? viewRepo(context, chosen) : viewWithoutRepo(context))];
  }

  protected override async show(output: Output): Promise<ExitCode> {
    const { output: file = "-" } = this.#flags;
    if (file === "-") return super.show(output);
    const content =
      this.printsJson && output.json
        ? `${JSON.stringify(output.json(), null, 2)}\n`
        : await output.text({ ...terminal.screen(), isPiped: true });
    redirectTo(resolveTypedPath(file), Buffer.from(content));
    return output.exit ?? 0;
  }

  /** Finds the repo, and reads nothing of it yet. */
  protected async look(records = false): Promise<[Context, Repo | undefined]> {
    const context = await this.open({ dryRun: !records });
    const known = context.repos.length;
    const chosen = await chooseRepo(context, this.#flags, false);
    if (context.repos.length > known) this.#temporaryRepo = chosen;
    return [context, chosen];
  }
}

/** Go's switches take a value, as in `--recursive=false`, and oclif's do not. */
function withPlainSwitches(argv: readonly string[], flags: Interfaces.FlagInput): string[] {
  const { length } = beforeSeparator(argv);
  return argv.flatMap((word, at) => {
    const [, written, value] = (at < length && /^--?([\w-]+)=(true|false)$/.exec(word)) || [];
    const [name, flag] =
      Object.entries(flags).find(
        ([key, { char }]) => written && (key === written || char === written),
      ) ?? [];
    if (name === "color") return `--color=${value === "true" ? "always" : "never"}`;
    if (flag?.type !== "boolean") return word;
    if (value === "true") return `--${name}`;
    return flag.allowNo ? `--no-${name}` : [];
  });
}
