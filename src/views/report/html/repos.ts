import type { Report, ReportRepo } from "../../../workflows/report/report.js";
import { count } from "../../format.js";
import { html, type Markup } from "./markup.js";

export function reposSection({ repos }: Report): Markup {
  if (repos.length === 0) return html``;
  return html`<section id="repos"><h2>Repos</h2><div class="cards">${repos.map(card)}</div></section>`;
}

function card({ name, path, layout, files, uncommitted, unpushed }: ReportRepo): Markup {
  const pending = [
    ...(uncommitted > 0 ? [count(uncommitted, "uncommitted change")] : []),
    ...(unpushed > 0 ? [count(unpushed, "unpushed commit")] : []),
  ];
  return html`<article class="card">
<header><h3>${name}</h3><span class="quiet">${layout} · ${count(files, "file")}</span></header>
<p class="quiet"><code>${path}</code></p>
${pending.length > 0 && html`<p class="badges">${pending.map((label) => html`<span class="badge modified">${label}</span>`)}</p>`}
</article>`;
}
