import fs from "node:fs";

// A set of files is `{ name: text }`. A source goes by the name that it would have in a mirror.

export const MANIFEST = "dot.yaml";
export const CHEZMOI_DATA = ".chezmoidata.yaml";

export function plainName(source) {
  if (source === CHEZMOI_DATA) return MANIFEST;
  return source.replace(/^(private_)?(executable_)?dot_/, ".").replace(/\.tmpl$/, "");
}

/** The name under which a checkout has this file. */
export const sourceOf = (repo, name) =>
  fs.readdirSync(repo.root).find((source) => plainName(source) === name);

export const isTarget = (name) => /^\.(plain|filtered|template)/.test(name);
export const isFiltered = (name) => name.startsWith(".filtered");

/** Everything that a user writes is one of these, and no two are alike. */
export const markersIn = (text = "") => text.match(/line-\d+-[a-z]+/g) ?? [];

export function rot13(text) {
  return text.replace(/[a-z]/g, (letter) =>
    String.fromCharCode(97 + ((letter.charCodeAt(0) - 97 + 13) % 26)),
  );
}

export const holdsStoredForm = (text) => markersIn(rot13(text)).length > 0;
export const holdsConflictMarker = (text) => /^(<{7}|={7}|>{7}|\|{7})/m.test(text);

/** The targets in a home, or the sources in a checkout. A dangling link counts as no file. */
export function filesIn(folder) {
  const names = folder.exists("") ? fs.readdirSync(folder.root).sort() : [];
  const files = names
    .map((source) => [plainName(source), source])
    .filter(([name]) => isTarget(name) || name === MANIFEST)
    .filter(([, source]) => fs.existsSync(folder.path(source)));
  return Object.fromEntries(files.map(([name, source]) => [name, folder.read(source)]));
}

/** The files of a commit, as git stores them. */
export function storedAt(repo, commit) {
  const files = {};
  if (repo.git("ls-tree", commit) === "") return files;
  for (const row of repo.git("grep", "--null", "--text", "", commit).split("\n")) {
    const [source, line] = row.slice(commit.length + 1).split("\0");
    const name = plainName(source);
    files[name] = `${files[name] ?? ""}${line}\n`;
  }
  return files;
}

/** The files of a commit, as a checkout with the filter has them. */
export function filesAt(repo, commit) {
  const stored = Object.entries(storedAt(repo, commit));
  return Object.fromEntries(
    stored.map(([name, text]) => [name, isFiltered(name) ? rot13(text) : text]),
  );
}

/** The markers in one set of files that the same file of the other set lacks. */
export function onlyIn(files, others, names = Object.keys(files)) {
  return names.flatMap((name) => {
    const known = markersIn(others[name]);
    return markersIn(files[name]).filter((marker) => !known.includes(marker));
  });
}
