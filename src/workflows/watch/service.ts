import { places } from "../../disk/home.js";
import { packageFile } from "../../disk/package.js";
import type { Path } from "../../model/paths.js";
import type { Result } from "../../model/plan.js";
import { operate } from "../operate/operate.js";
import { editEffects } from "../operate/source-edits.js";
import type { Session } from "../session/session.js";

type Environment = readonly (readonly [name: string, value: string])[];

interface ServiceManager {
  readonly file: Path;
  /** The command that starts the service, now and at every login. */
  readonly start: string;
  text(command: readonly string[], environment: Environment): string;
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
  file: `${places.config}/systemd/user/dot-watch.service`,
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
  file: "~/Library/LaunchAgents/dotledger.watch.plist",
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

/** Writes the file that has the system run `dot watch`. Starting it is left to the user. */
export async function installWatch(session: Session): Promise<Result & { readonly start: string }> {
  const { file, start, text } = process.platform === "darwin" ? LAUNCHD : SYSTEMD;
  const environment = INHERITED.flatMap((name) => {
    const value = process.env[name];
    return value ? [[name, value] as const] : [];
  });
  const bytes = Buffer.from(
    text([process.execPath, packageFile("bin/dot.js"), "watch"], environment),
  );
  const effects = editEffects(session.inspector, [{ path: file, bytes }]);
  const changes = effects.length > 0 ? [{ path: file, action: "write", effects, records: [] }] : [];
  return { ...(await operate(session, { changes, skipped: [] })), start };
}
