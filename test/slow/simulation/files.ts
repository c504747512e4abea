import fs from "node:fs";

// A set of files is `{ name: text }`. A source and its target have the same name.

export const MANIFEST = "dot.yaml";
const TEMPLATE = ".template";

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

/** The first commit, as git stores it. An edit at the top of a file is far from one at its end. */
export function firstFiles(newMarker) {
  const lines = (count) => Array.from({ length: count }, () => `${newMarker()}\n`).join("");
  return {
    ".gitattributes": ".filtered* filter=rot13\n",
    [MANIFEST]: `vars:\n  colour: ${newMarker()}\nfiles:\n  ~/${TEMPLATE}: { template: true }\n`,
    ".plain-a": lines(6),
    ".plain-b": lines(6),
    ".filtered": rot13(lines(6)),
    [TEMPLATE]: `${lines(3)}colour {{@@ colour @@}} on {{@@ host @@}}\n${lines(3)}`,
  };
}

/** The targets in a home, or the sources in a checkout. A dangling link counts as no file. */
export function filesIn(folder) {
  const names = folder.exists("") ? fs.readdirSync(folder.root).sort() : [];
  const readable = names.filter(
    (name) => (isTarget(name) || name === MANIFEST) && fs.existsSync(folder.path(name)),
  );
  return Object.fromEntries(readable.map((name) => [name, folder.read(name)]));
}

/** The files of a commit, as git stores them. */
export function storedAt(repo, commit) {
  const files = {};
  if (repo.git("ls-tree", commit) === "") return files;
  for (const row of repo.git("grep", "--null", "--text", "", commit).split("\n")) {
    const [name, line] = row.slice(commit.length + 1).split("\0");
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
