// The files that the configs of git, tmux and ssh name. Each function gives paths or globs as written.

/** The keys of git's config that name a file which git needs. */
const GIT_FILES =
  /^(?:include(?:if)?\.path|core\.(?:excludesfile|attributesfile)|commit\.template)$/i;
const WORD = /"([^"]*)"|'([^']*)'|(#.*)|([^\s"']+)/g;

export function includedByGit(config: string): string[] {
  let section = "";
  return config.split("\n").flatMap((line) => {
    const [header = "", name] = /^\s*\[\s*([\w-]+)(?:"(?:\\.|[^"\\])*"|[^\]"])*\]/.exec(line) ?? [];
    section = name ?? section;
    const [, key, value = ""] =
      /^\s*([\w-]+)\s*=((?:"[^"]*"|[^#;"])*)/.exec(line.slice(header.length)) ?? [];
    return GIT_FILES.test(`${section}.${key}`) ? value.trim().replaceAll('"', "") : [];
  });
}

/** A `source-file` may also stand in the quoted command of an `if-shell`. */
export function includedByTmux(config: string): string[] {
  const commands = config
    .replace(/^\s*#.*/gm, "")
    .matchAll(/(?<![\w-])(?:source(?:-file)?|run(?:-shell)?)[ \t]+([^;\n]*)/g);
  return [...commands].flatMap(([, rest = ""]) =>
    wordsIn(
      rest
        .replace(/\$\{?HOME\}?/g, "~")
        .replace(/\$\{?XDG_CONFIG_HOME\}?/g, "~/.config")
        .replace(/#\{d:current_file\}/g, "."),
    ),
  );
}

export function includedBySsh(config: string): string[] {
  return [...config.matchAll(/^[ \t]*include[ \t=]+(.*)/gim)].flatMap(([, rest = ""]) =>
    wordsIn(rest.replace(/%d|\$\{HOME\}/g, "~")),
  );
}

function wordsIn(line: string): string[] {
  return [...line.matchAll(WORD)]
    .flatMap(([, double, single, , bare]) => double ?? single ?? bare ?? [])
    .filter((word) => word !== "" && !word.startsWith("-"));
}
