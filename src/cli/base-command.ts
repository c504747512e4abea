import { Command, type Config, type Interfaces } from "@oclif/core";
import { Context } from "../engine/context.js";
import { type KeyAccess, keyAccess } from "../secrets/keys/access.js";
import { freeMemoryBetweenSteps } from "../system/memory.js";
import { env } from "../system/process-context.js";
import type { Output } from "../views/output.js";
import { json } from "./flags.js";
import type { Group } from "./groups.js";
import { accessFor, type KeyUse } from "./key-access.js";
import { typedName } from "./oclif-config.js";
import { parseArguments, type Values } from "./parse-arguments.js";
import { reporter } from "./reporter.js";
import { terminal } from "./terminal.js";

export type ExitCode = number;

export interface OpenOptions {
  /** A profile other than the stored one makes the run a preview. `null` ignores `$DOT_PROFILE`. */
  readonly profile?: string | null | undefined;
  /** By default, whether `--dry-run` was given. */
  readonly dryRun?: boolean;
}

export interface Invocation {
  /** The command's id as oclif writes it, such as `repo:add`. */
  readonly id: string;
  readonly argv: readonly string[];
  /** Called with the command's context as soon as that is open. */
  readonly onOpen?: ((context: Context) => Promise<void>) | undefined;
}

export type CommandClass = Pick<typeof BaseCommand, "invoke"> &
  (new (
    argv: string[],
    config: Config,
  ) => BaseCommand);

/** oclif's `Command` reads only this from its `Config`. A command that needs more calls `loadOclifConfig`. */
const NAME_ONLY = { bin: "dot" } as Config;

/** A command parses its flags, calls one workflow, and shows one view. */
export abstract class BaseCommand extends Command {
  static group: Group;
  /** A dry run only looks, whatever this says. */
  static readonly keys: KeyUse = "look";
  static override baseFlags: Interfaces.FlagInput = { json };

  #flags: Readonly<Record<string, unknown>> = {};
  #onOpen: Invocation["onOpen"];
  #context: Context | undefined;
  /** Guided mode runs commands inside its own, and gets its access back after each. */
  readonly #outerAccess: KeyAccess | undefined = keyAccess().current;

  /** Runs a command that is known already, without the cost of loading oclif's `Config`. */
  static async invoke(this: CommandClass, { id, argv, onOpen }: Invocation): Promise<ExitCode> {
    const command = new this([...argv], NAME_ONLY);
    command.id = id;
    command.#onOpen = onOpen;
    try {
      return await command.run();
    } finally {
      await command.finally();
    }
  }

  abstract override run(): Promise<ExitCode>;

  /** Whether `--json` was given. Ask after `parse`. */
  protected get printsJson(): boolean {
    return this.#flags.json === true;
  }

  /** Whether the command may ask the user questions. Ask after `parse`. */
  protected get mayAsk(): boolean {
    return !this.printsJson && terminal.isInteractive();
  }

  protected override async parse<F extends Values, B extends Values, A extends Values>(
    options: Interfaces.Input<F, B, A> = {},
  ): Promise<Interfaces.ParserOutput<F, B, A>> {
    const parsed = await parseArguments(this.#name, options, this.argv);
    this.#flags = parsed.flags;
    this.parsed = true;
    const { color = "auto" } = this.#flags;
    if (color !== "auto") terminal.chooseColour(color === "always");
    return parsed;
  }

  /** Opens the ledger. The context is closed when the command ends, or opens another. */
  protected async open(options: OpenOptions = {}): Promise<Context> {
    const { profile = env().DOT_PROFILE || null, dryRun = this.#flags["dry-run"] === true } =
      options;
    const context = await Context.open({
      command: this.#name,
      commandLine: ["dot", this.#name, ...this.argv].join(" "),
      dryRun,
      profile: profile ?? undefined,
      reporter,
    });
    this.#context?.close();
    this.#context = context;
    const changesFiles = "dry-run" in (this.ctor.flags ?? {});
    if (context.preview && !dryRun && changesFiles) {
      reporter.warn(`this is a preview of the profile ${context.preview}: nothing is changed`);
    }
    await this.#onOpen?.(context);
    // A command may open its context as a dry run and still do real work, as `apply --root` does.
    const isDryRun = this.#flags["dry-run"] === true || (changesFiles && context.dryRun && !dryRun);
    const { keys } = this.constructor as typeof BaseCommand;
    keyAccess().current = accessFor(isDryRun ? "look" : keys, context, !this.printsJson);
    return context;
  }

  /** Prints the output as text or as JSON, and returns its exit code. */
  protected async show(output: Output): Promise<ExitCode> {
    const { json, text, exit = 0 } = output;
    freeMemoryBetweenSteps();
    const screen = terminal.screen();
    if (this.printsJson && json) terminal.print(JSON.stringify(json(), null, 2));
    else if (this.#flags.pager && !screen.isPiped) await (await import("./pager.js")).page(output);
    else terminal.print(await text(screen));
    return exit;
  }

  /** `main` reports every error, also those from outside a command. */
  protected override async catch(error: Error): Promise<never> {
    throw error;
  }

  protected override async finally(): Promise<void> {
    keyAccess().current = this.#outerAccess;
    this.#context?.close();
  }

  /** The name as it is typed, such as `repo add`. */
  get #name(): string {
    return typedName(this.id ?? "");
  }
}
