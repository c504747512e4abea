import { DotError } from "../model/errors.js";
import type { Installed, Manager, ManagerOutput, RunManager } from "./package.js";

type Row = { readonly name: string } & Readonly<Record<string, string | undefined>>;

/** For a manager that prints a package a line. `line` has the groups `name` and `version`. */
export function listLines(command: string[], line: RegExp, noise?: RegExp): Manager["list"] {
  return async (run) => rows(await run(command), line, noise);
}

export async function listApt(run: RunManager): Promise<Installed[]> {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: dpkg's own placeholders
  const format = "${db:Status-Status} ${Package} ${Architecture} ${Version}\\n";
  const [manual, all] = await Promise.all([
    run(["apt-mark", "showmanual"]),
    run(["dpkg-query", "--show", `--showformat=${format}`]),
  ]);
  const chosen = new Set(manual.split("\n"));
  return rows(all, /^(?<status>\S+) (?<name>\S+) (?<arch>\S*) (?<version>\S*)$/)
    .filter(({ status }) => status !== "config-files" && status !== "not-installed")
    .map(({ name, arch, version }) =>
      // apt-mark names the architecture of a foreign package only.
      chosen.has(`${name}:${arch}`)
        ? { name: `${name}:${arch}`, version }
        : { name, version, implicit: !chosen.has(name), aliases: [`${name}:${arch}`] },
    );
}

export async function listDnf(run: RunManager): Promise<Installed[]> {
  // dnf 5 needs the newline; dnf 4 adds one of its own.
  const format = "--queryformat=%{name} %{evr} %{reason}\\n";
  const output = await run(["dnf", "--quiet", "repoquery", "--installed", format]);
  return rows(output, /^(?<name>\S+) (?<version>\d\S*) (?<reason>.*)$/).map(
    ({ name, version, reason = "" }) => ({ name, version, implicit: /dependency/i.test(reason) }),
  );
}

export async function listPacman(run: RunManager): Promise<Installed[]> {
  const foundNone = ({ status, stdout, stderr }: ManagerOutput): boolean =>
    status === 1 && stdout === "" && !/^(?!warning: )./m.test(stderr);
  const query = async (flag: string): Promise<Installed[]> =>
    rows(await run(["pacman", "--query", flag], foundNone), /^(?<name>\S+) (?<version>\S+)$/);
  const [chosen, others] = await Promise.all([query("--explicit"), query("--deps")]);
  return [...chosen, ...others.map(asImplicit)];
}

export async function listPorts(run: RunManager): Promise<Installed[]> {
  const line = /^\s*(?<name>\S+) @(?<version>\S+) \(active\)$/;
  const query = async (which: string): Promise<Installed[]> =>
    rows(await run(["port", "-q", "installed", which]), line, / @\S+$/);
  return [...(await query("requested")), ...(await query("unrequested")).map(asImplicit)];
}

export async function listFlatpak(run: RunManager): Promise<Installed[]> {
  const output = await run(["flatpak", "list", "--app", "--columns=application,origin,version"]);
  return rows(output, /^(?<name>[\w.-]+)\t(?<from>\S+)(?:\t(?<version>.+))?$/);
}

/**
 * pip does not record what the user asked for. A package that another needs may have been asked for
 * too.
 */
export async function listPip(run: RunManager, program: string): Promise<Installed[]> {
  const query = async (...flags: string[]): Promise<Installed[]> =>
    rows(
      await run([program, "list", "--format=freeze", ...flags]),
      /^(?<name>[^\s=]+)===?(?<version>\S+)$/,
    );
  const [all, chosen] = await Promise.all([query(), query("--not-required")]);
  return [...chosen, ...all.map((each) => ({ ...each, implicit: true, unexplained: true }))];
}

export async function listGem(run: RunManager): Promise<Installed[]> {
  const line = /^(?<name>\S+) \((?<versions>(?:default: )?(?<version>[^\s,)]+).*)\)$/;
  return rows(await run(["gem", "list", "--local"]), line, /^\*\*\*/).map(
    ({ name, version, versions = "" }) => ({
      name,
      version,
      implicit: /^default: [^,]+$/.test(versions),
    }),
  );
}

function asImplicit(installed: Installed): Installed {
  return { ...installed, implicit: true };
}

/**
 * Parses each line, and skips those that do not match. If no line matches, it throws rather than
 * report no packages.
 */
function rows(output: string, line: RegExp, noise?: RegExp): Row[] {
  const lines = output
    .split("\n")
    .map((text) => text.trimEnd())
    .filter((text) => text !== "" && !noise?.test(text));
  const found = lines.flatMap((text) => {
    const groups = line.exec(text)?.groups;
    return groups?.name ? [{ ...groups, name: groups.name }] : [];
  });
  if (found.length === 0 && lines[0] !== undefined) throw notUnderstood(lines[0]);
  return found;
}

export function notUnderstood(output: string): DotError {
  return new DotError(
    "manager-output",
    `its answer is not a list of packages: ${JSON.stringify(output.trim().slice(0, 80))}`,
    "check that the program of that name on PATH is the package manager",
  );
}
