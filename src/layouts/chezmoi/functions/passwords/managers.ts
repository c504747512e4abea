import { DotError } from "../../../../model/errors.js";
import type { Path } from "../../../../model/paths.js";
import { expand, toPath } from "../../../../system/home.js";
import { IS_MAC } from "../../../../system/os.js";
import { perRun } from "../../../../system/process-context.js";
import { fromBytes } from "../../../../templates/go/strings.js";
import type { CallScope } from "../../../../templates/go/values.js";
import type { Words } from "../../programs.js";
import type { Settings } from "../../settings.js";
import type { SourceDirectory } from "../../source-directory.js";
import { readSecret, runForSecret, secretKey } from "../secret-output.js";
import { runBitwarden, runOnepassword } from "./sessions.js";

/** A password manager's program. Its name is that of its table in the config. */
interface Manager {
  readonly command: string;
  /** All arguments, from those of the function and the config. */
  arrange?(args: string[], settings: Settings): string[];
  /** Set if running the command takes more, such as signing in. */
  run?(source: SourceDirectory, words: Words): Buffer;
  /** The file whose password dot must ask for, and hand to the program. */
  lockedFile?(settings: Settings): Path | undefined;
}

const MANAGERS = {
  bitwarden: { command: "bw", run: runBitwarden },
  bitwardenSecrets: { command: "bws" },
  dashlane: { command: "dcli", arrange: after("dashlane.args") },
  doppler: {
    command: "doppler",
    arrange: dopplerArguments,
    // doppler finds its project by the directory.
    run: (source, words) => runForSecret(source, words, { cwd: source.destination }),
  },
  gopass: { command: "gopass" },
  keepassxc: {
    command: "keepassxc-cli",
    arrange: ([verb = "", ...args], settings) => [
      verb,
      ...settings.texts("keepassxc.args"),
      expand(keepassxcDatabase(settings)),
      ...args,
    ],
    lockedFile: (settings) =>
      settings.flag("keepassxc.prompt") === false ? undefined : keepassxcDatabase(settings),
  },
  keeper: {
    command: "keeper",
    arrange: (args, settings) => [...args, ...settings.texts("keeper.args")],
  },
  keyring: { command: IS_MAC ? "security" : "secret-tool" },
  lastpass: { command: "lpass" },
  onepassword: { command: "op", run: runOnepassword },
  pass: { command: "pass" },
  passhole: { command: "ph", arrange: after("passhole.args") },
  protonPass: { command: "pass-cli" },
  rbw: { command: "rbw" },
  secret: { command: "", arrange: after("secret.args") },
  vault: { command: "vault" },
} satisfies Record<string, Manager>;

export type ManagerName = keyof typeof MANAGERS;

export function askManager(
  source: SourceDirectory,
  scope: CallScope,
  name: ManagerName,
  args: string[],
): string {
  const { settings, context } = source;
  const { command, arrange, run = runForSecret, lockedFile }: Manager = MANAGERS[name];
  const program = settings.text(`${name}.command`) ?? command;
  if (program === "") throw settings.wrongType(`${name}.command`, "set");
  const words: Words = [program, ...(arrange?.(args, settings) ?? args)];
  const file = lockedFile?.(settings);
  if (file === undefined) return readSecret(source, words, () => run(source, words));

  const key = secretKey(source, words);
  const fetch = async (): Promise<Buffer> =>
    runForSecret(source, words, { input: `${await passwordOf(file)}\n` });
  return fromBytes(scope.awaited(key.input, () => context.secretCache.getAsync(key, fetch)));
}

const passwords = perRun(() => new Map<Path, string>());

async function passwordOf(path: Path): Promise<string> {
  const { askPassphrase } = await import("../../../../secrets/keys/unlock.js");
  const password = passwords().get(path) ?? (await askPassphrase({ path, name: path }));
  passwords().set(path, password);
  return password;
}

function after(setting: string): (args: string[], settings: Settings) => string[] {
  return (args, settings) => [...settings.texts(setting), ...args];
}

/** The function gives only a project and a config, and the settings stand in for either. */
function dopplerArguments(place: string[], settings: Settings): string[] {
  const options = ["project", "config"].flatMap((name, index) => {
    const value = place[index] || settings.text(`doppler.${name}`);
    return value ? [`--${name}`, value] : [];
  });
  return [
    ...settings.texts("doppler.args"),
    "secrets",
    "download",
    "--json",
    "--no-file",
    ...options,
  ];
}

function keepassxcDatabase(settings: Settings): Path {
  const mode = settings.text("keepassxc.mode") ?? "cache-password";
  if (mode !== "cache-password") {
    const hint = `set it to "cache-password" in ${settings.file}, and install keepassxc-cli`;
    throw new DotError("unsupported", `dot does not support the keepassxc.mode "${mode}"`, hint);
  }
  const database = settings.text("keepassxc.database");
  if (database === undefined) throw settings.wrongType("keepassxc.database", "set");
  return toPath(database);
}
