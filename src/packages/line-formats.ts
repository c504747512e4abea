import type { ManagerName, Package } from "./package.js";

/** One way to put a package on a line. */
export interface LineFormat {
  /** Has the group `name`, and may have `version`, `from`, `keyword` and `condition`. */
  readonly pattern: RegExp;
  /** For a form that holds several managers' packages: the manager of each `keyword`. */
  readonly keywords?: Readonly<Record<string, ManagerName>>;
  write(listed: Package, keyword?: string): string;
}

/** A whole line, with any indentation and a comment after it. */
const line = (body: RegExp): RegExp => new RegExp(`^\\s*${body.source}(?:\\s+#.*|\\s*)$`, "ds");

const versioned = (body: RegExp, write: (name: string, version: string) => string): LineFormat => ({
  pattern: line(body),
  write: ({ name, version }) => (version ? write(name, version) : name),
});

/** dot's own: `name`, or `name where-from`. Versions stay in the ledger, so upgrades make no diff. */
export const PLAIN: LineFormat = {
  pattern: line(/(?<name>\S+)(?:\s+(?<from>[^\s#]\S*))?/),
  write: ({ name, from }) => (from ? `${name} ${from}` : name),
};

/** For names with spaces in them. */
export const TITLE: LineFormat = {
  pattern: /^\s*(?<name>\S(?:.*\S)?)\s*$/d,
  write: ({ name }) => name,
};

export const SUBLIME_ARCHIVE: LineFormat = {
  pattern: /^\s*(?<name>\S.*)\.sublime-package\s*$/d,
  write: ({ name }) => `${name}.sublime-package`,
};

/** Only literal strings are read: `#{…}` would be Ruby. Options stay on the line, unread. */
export const BREWFILE: LineFormat = {
  pattern:
    /^\s*(?<keyword>tap|brew|cask)[\s(]+(?<q>["'])(?<name>[^"']*)\k<q>(?:\s*,\s*(?<r>["'])(?<from>[^"']*)\k<r>)?(?=\s*(?:$|[,)#]|if\b|unless\b))(?:[^#]*?(?<condition>\b(?:if|unless)\s))?/d,
  keywords: { tap: "brew-tap", brew: "brew", cask: "brew-cask" },
  write: ({ name, from }, keyword) => `${keyword} "${name}"${from ? `, "${from}"` : ""}`,
};

export const VERSION_FLAG = versioned(
  /(?<name>\S+)\s+--version\s+(?<version>[^\s,]+)(?:[,\s][^#]*[^\s#])?/,
  (name, version) => `${name} --version ${version}`,
);

export const VERSION_IN_BRACKETS = versioned(
  /(?<name>\S+)\s+\((?:default: )?(?<version>[^\s,)]+)(?:[,\s][^)]*)?\)/,
  (name, version) => `${name} (${version})`,
);

export const PIP_FREEZE = versioned(
  /(?<name>[^\s=]+)\s*===?\s*(?<version>[^\s=]\S*)/,
  (name, version) => `${name}==${version}`,
);

export const AT_VERSION = versioned(
  /(?<name>[^\s@]+)@(?<version>\S+)/,
  (name, version) => `${name}@${version}`,
);

export const PORT_INSTALLED = versioned(
  /(?<name>\S+)\s+@(?<version>\S+)(?: \(active\))?/,
  (name, version) => `  ${name} @${version} (active)`,
);
