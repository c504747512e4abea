import type { Context } from "../../engine/context.js";
import { executePlan } from "../../engine/execute/execute-plan.js";
import { planSourceEdits } from "../../engine/plan/source-edits.js";
import { joinPath, type Path } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";
import { IS_MAC } from "../../system/os.js";
import { places } from "../../system/places.js";
import { env } from "../../system/process-context.js";
import { installation } from "../../system/runtime.js";

type Variables = readonly (readonly [name: string, value: string])[];

interface ServiceManager {
  file(): Path;
  /** The command that starts the service, now and at every login. */
  readonly start: string;
  text(command: readonly string[], environment: Variables): string;
}

/** A service does not get the shell's environment, and needs these to find the same files. */
const INHERITED = [
  "PATH",
  "XDG_STATE_HOME",
  "XDG_DATA_HOME",
  "XDG_CONFIG_HOME",
  "DOT_AGE_IDENTITY",
];

const unitWord = (word: string): string => JSON.stringify(word).replaceAll("%", "%%");

const SYSTEMD: ServiceManager = {
  file: () => joinPath(places().config, "systemd/user/dot-watch.service"),
  start: "systemctl --user enable --now dot-watch",
  text: (command, environment) => `[Unit]
Description=Record each version of the files that dot manages

[Service]
ExecStart=${command.map(unitWord).join(" ").replaceAll("$", "$$$$")}
${environment.map(([name, value]) => `Environment=${unitWord(`${name}=${value}`)}`).join("\n")}
Restart=on-failure
RestartSec=60

[Install]
WantedBy=default.target
`,
};

const plistString = (text: string): string =>
  `<string>${text.replace(/[&<>]/g, (each) => `&#${each.charCodeAt(0)};`)}</string>`;

const LAUNCHD: ServiceManager = {
  file: () => "~/Library/LaunchAgents/dotledger.watch.plist",
  start: "launchctl bootstrap gui/$(id -u) ~/Library/LaunchAgents/dotledger.watch.plist",
  text: (command, environment) => `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
  <key>Label</key><string>dotledger.watch</string>
  <key>ProgramArguments</key><array>${command.map(plistString).join("")}</array>
  <key>EnvironmentVariables</key>
  <dict>
${environment.map(([name, value]) => `    <key>${name}</key>${plistString(value)}`).join("\n")}
  </dict>
  <key>RunAtLoad</key><true/>
  <key>KeepAlive</key><dict><key>SuccessfulExit</key><false/></dict>
  <key>ThrottleInterval</key><integer>60</integer>
</dict>
</plist>
`,
};

export interface InstalledService extends Result {
  /** The command that starts it. */
  readonly start: string;
}

/** Writes the file that has the system run `dot watch`. Starting it is left to the user. */
export async function installWatch(context: Context): Promise<InstalledService> {
  const manager = IS_MAC ? LAUNCHD : SYSTEMD;
  const file = manager.file();
  const environment = INHERITED.flatMap((name) => {
    const value = env()[name];
    return value ? [[name, value] as const] : [];
  });
  const bytes = Buffer.from(manager.text([...installation.command, "watch"], environment));
  const effects = planSourceEdits(context.inspector, [{ path: file, bytes }]);
  const changes = effects.length > 0 ? [{ path: file, action: "write", effects, records: [] }] : [];
  return { ...(await executePlan(context, { changes, skipped: [] })), start: manager.start };
}
