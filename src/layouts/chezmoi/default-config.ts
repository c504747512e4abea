import { env, processContext } from "../../system/process-context.js";
import { findPrograms } from "../../system/processes.js";
import { type GoMap, toGoMap } from "../../templates/go/values.js";
import {
  anything,
  duration,
  entryTypes,
  type Field,
  flag,
  flagOrAuto,
  integer,
  list,
  path,
  table,
  tableOf,
  text,
  WrongSetting,
} from "./config-fields.js";
import { encryptionName } from "./encryption.js";
import type { Settings } from "./settings.js";

/** Absolute paths. They win over the user's settings, as chezmoi's flags do. */
export type ConfigPlaces = Readonly<
  Record<"sourceDir" | "destDir" | "cacheDir" | "workingTree", string>
>;

/** `.chezmoi.config`: chezmoi's defaults, with the user's settings over them. */
export function configForTemplates(settings: Settings, places: ConfigPlaces): GoMap {
  try {
    const fields = { ...general(), ...commands(), ...encryption(), ...passwordManagers() };
    const config = table(fields)(settings.all, "") as GoMap;
    if (encryptionName(settings) === "age") chooseAge(config);
    return new Map([...config, ...Object.entries(places)]);
  } catch (error) {
    throw error instanceof WrongSetting ? settings.wrongType(error.setting, error.expected) : error;
  }
}

type Fields = Record<string, Field>;

function command(name = "", others: Fields = {}): Field {
  return table({ command: text(name), ...others });
}

function commandWithArgs(name = "", others: Fields = {}): Field {
  return command(name, { args: list(), ...others });
}

function general(): Fields {
  const hook = commandWithArgs("", { script: text() });
  return {
    color: flagOrAuto(),
    data: tableOf(anything, new Map()),
    env: tableOf(text()),
    format: text("json"),
    gitHub: table({ refreshPeriod: duration(60e9) }),
    hooks: tableOf(table({ pre: hook, post: hook })),
    interactive: flag(),
    interpreters: tableOf(commandWithArgs(), defaultInterpreters()),
    lessInteractive: flag(),
    mode: text("file"),
    pager: text(env().PAGER),
    pagerArgs: list(),
    persistentState: path(),
    pinentry: commandWithArgs("", { options: list(text(), ["allow-external-password-cache"]) }),
    progress: flagOrAuto(),
    safe: flag(true),
    scriptEnv: tableOf(text()),
    scriptTempDir: path(),
    tempDir: path(env().TMPDIR || "/tmp"),
    template: table({ options: list(text(), ["missingkey=error"]) }),
    textConv: list(commandWithArgs("", { pattern: text() })),
    umask: integer(processContext().umask),
    useBuiltinGit: flagOrAuto(),
    verbose: flag(),
    warnings: table({ configFileTemplateHasChanged: flag(true) }),
  };
}

function defaultInterpreters(): GoMap {
  return toGoMap({
    ...{ bat: {}, cmd: {}, com: {}, exe: {} },
    nu: { command: "nu" },
    pl: { command: "perl" },
    ps1: isInstalled("pwsh") ? { command: "pwsh", args: ["-NoLogo", "-File"] } : {},
    py: { command: "python3" },
    rb: { command: "ruby" },
  });
}

function commands(): Fields {
  return {
    add: table({ encrypt: flag(), secrets: text("warning"), templateSymlinks: flag() }),
    cd: commandWithArgs(),
    completion: table({ custom: flag() }),
    diff: commandWithArgs("", {
      exclude: entryTypes(),
      pager: text(),
      pagerArgs: list(),
      reverse: flag(),
      scriptContents: flag(true),
    }),
    docker: command("docker"),
    edit: commandWithArgs("", {
      apply: flag(),
      hardlink: flag(true),
      minDuration: duration(1e9),
      watch: flag(),
    }),
    git: command("git", {
      autoadd: flag(),
      autocommit: flag(),
      autopush: flag(),
      commitMessageTemplate: text(),
      commitMessageTemplateFile: text(),
      lfs: flag(),
    }),
    merge: commandWithArgs("vimdiff"),
    status: table({ exclude: entryTypes(), pathStyle: text("relative") }),
    update: commandWithArgs("", { apply: flag(true), recurseSubmodules: flag(true) }),
    verify: table({ exclude: entryTypes() }),
  };
}

function encryption(): Fields {
  const shared = { recipient: text(), recipients: list(), symmetric: flag() };
  return {
    age: commandWithArgs("age", {
      ...shared,
      identities: list(path()),
      identity: path(),
      passphrase: flag(),
      recipientsFile: path(),
      recipientsFiles: list(path()),
      suffix: text(".age"),
      useBuiltin: flag(),
    }),
    encryption: text(),
    gpg: commandWithArgs("gpg", { ...shared, suffix: text(".asc") }),
    useBuiltinAge: flagOrAuto(),
  };
}

function passwordManagers(): Fields {
  return {
    awsSecretsManager: table({ profile: text(), region: text() }),
    azureKeyVault: table({ defaultVault: text() }),
    bitwarden: command("bw", { unlock: flagOrAuto(false) }),
    bitwardenSecrets: command("bws"),
    dashlane: commandWithArgs("dcli"),
    doppler: commandWithArgs("doppler", { config: text(), project: text() }),
    ejson: table({ key: text(), keyDir: text(env().EJSON_KEYDIR || "/opt/ejson/keys") }),
    gopass: command("gopass", { mode: text() }),
    keepassxc: commandWithArgs("keepassxc-cli", {
      database: path(),
      mode: text("cache-password"),
      prompt: flag(true),
    }),
    keeper: commandWithArgs("keeper"),
    lastpass: command("lpass"),
    onepassword: command("op", { mode: text("account"), prompt: flag(true) }),
    pass: command("pass"),
    passhole: commandWithArgs("ph", { prompt: flag(true) }),
    protonPass: command("pass-cli"),
    rbw: command("rbw"),
    secret: commandWithArgs(),
    vault: command("vault"),
  };
}

/** Where age is in use, templates see what "auto" came to. */
function chooseAge(config: GoMap): void {
  const age = config.get("age") as GoMap;
  const choice = config.get("useBuiltinAge");
  const isBuiltin = choice === "auto" ? !isInstalled(age.get("command") as string) : choice;
  age.set("useBuiltin", isBuiltin);
  config.set("useBuiltinAge", isBuiltin);
}

function isInstalled(program: string): boolean {
  return findPrograms(program, env().PATH ?? "", "~").length > 0;
}
