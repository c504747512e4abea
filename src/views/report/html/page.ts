import { createHash } from "node:crypto";
import type { Report } from "../../../workflows/report/report.js";
import { summarise, timestamp } from "../totals.js";
import { activitySection } from "./activity.js";
import filtersStyle from "./filters.css?raw";
import { hostsSection } from "./hosts.js";
import { html, Markup } from "./markup.js";
import script from "./matrix.client.js?raw";
import matrixStyle from "./matrix.css?raw";
import { matrixSection } from "./matrix.js";
import { packagesSection } from "./packages.js";
import pageStyle from "./page.css?raw";
import { reposSection } from "./repos.js";
import themeStyle from "./theme.css?raw";

/** Without an icon of its own, a browser would ask a server for one. */
const ICON = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><circle cx="8" cy="8" r="6" fill="#2f9468"/></svg>',
)}`;

/** One file that needs nothing else. Its policy forbids every request, and any script but ours. */
export function htmlReport(report: Report): string {
  const digest = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${digest}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(policy)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Dotfiles inventory, ${report.generatedAt.slice(0, 10)}</title>
<link rel="icon" href="${ICON}">
<style>${new Markup(themeStyle + pageStyle + matrixStyle + filtersStyle)}</style>
</head>
<body>
${masthead(report)}
<main>
${[hostsSection, activitySection, matrixSection, reposSection, packagesSection].map((section) => section(report))}
</main>
<footer class="colophon quiet">Made by <code>dot report</code>. It holds names, states and hashes, and no file’s content.</footer>
${report.entries.length > 0 && html`<script>${new Markup(script)}</script>`}
</body>
</html>
`.source;
}

function masthead(report: Report): Markup {
  const { headline, clean, figures } = summarise(report);
  return html`<header class="masthead">
<p class="brand"><span><i class="${clean ? "ok" : "modified"}"></i>Dotfiles inventory</span><time class="quiet" datetime="${report.generatedAt}">${timestamp(report.generatedAt)}</time></p>
<h1>${headline}</h1>
<dl class="figures">${figures.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>
</header>`;
}
