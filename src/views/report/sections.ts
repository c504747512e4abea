import { STATES } from "../../model/state.js";
import type { Report } from "../../workflows/report/report.js";
import { timestamp, totalOf } from "./totals.js";

export interface Section {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** The report as tables, for the terminal and for Markdown. An empty table is left out. */
export function sectionsOf({ hosts, repos, entries, packages, setup }: Report): Section[] {
  const sections: Section[] = [
    {
      title: "Hosts",
      header: ["Host", "OS", "Profile", "Last seen", "Files", "Drift"],
      rows: hosts.map(({ name, os, profile, lastSeen, counts }) => {
        const drift = STATES.filter((state) => state !== "ok" && counts[state]);
        const told = drift.map((state) => `${counts[state]} ${state}`).join(", ") || "none";
        return [name, os, profile, timestamp(lastSeen), `${totalOf(counts)}`, told];
      }),
    },
    {
      title: "Repos",
      header: ["Repo", "Path", "Layout", "Files", "Uncommitted", "Unpushed"],
      rows: repos.map(({ name, path, layout, files, uncommitted, unpushed }) =>
        [name, path, layout, files, uncommitted, unpushed].map(String),
      ),
    },
    {
      title: "Files",
      header: ["Host", "Path", "State", "Repo", "Method", "Mode", "Size", "Hash"],
      rows: entries.map(({ host, path, state, repo, method, mode, size, hash }) =>
        [host, path, state, repo, method, mode, size, hash].map((value) => `${value ?? ""}`),
      ),
    },
    {
      title: "Set-up steps",
      header: ["Host", "Step", "State"],
      rows: setup.map(({ host, name, state }) => [host, name, state]),
    },
    {
      title: "Packages",
      header: ["Manager", "Package", "Version"],
      rows: packages.map(({ manager, name, version }) => [manager, name, version ?? ""]),
    },
  ];
  return sections.filter(({ rows }) => rows.length > 0);
}
