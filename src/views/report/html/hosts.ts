import { isDue } from "../../../model/setup.js";
import { STATES } from "../../../model/state.js";
import type { Report, ReportHost } from "../../../workflows/report/report.js";
import { ago, count } from "../../format.js";
import { driftOf, totalOf } from "../totals.js";
import { html, type Markup } from "./markup.js";
import { badge } from "./states.js";

const SHOWN = 6;

const SYSTEMS: Readonly<Record<string, string>> = { darwin: "macOS", linux: "Linux" };

/**
 * A card for each host. Of many hosts, those that drift most are shown, and the rest are collapsed.
 */
export function hostsSection({ hosts, setup }: Report): Markup {
  const ranked =
    hosts.length > SHOWN ? hosts.toSorted((a, b) => driftOf(b.counts) - driftOf(a.counts)) : hosts;
  const cards = ranked.map((host) =>
    card(
      host,
      setup.filter((it) => it.host === host.name && isDue(it)),
    ),
  );
  const folded = cards.slice(SHOWN);
  return html`<section id="hosts">
<h2>Hosts</h2>
<div class="cards">${cards.slice(0, SHOWN)}</div>
${folded.length > 0 && html`<details class="folded"><summary>${count(folded.length, "more host")}</summary><div class="cards">${folded}</div></details>`}
</section>`;
}

function card(
  { name, self, os, profile, lastSeen, counts }: ReportHost,
  due: Report["setup"],
): Markup {
  const shares = STATES.map((state) => ({ state, files: counts[state] })).filter(
    ({ files }) => files > 0,
  );
  const drift = shares.filter(({ state }) => state !== "ok");
  const badges = [
    ...drift.map(({ state, files }) => badge(state, count(files, state, state))),
    ...due.map(({ name, state }) =>
      badge(state === "failed" ? "error" : "new", `step ${name}: ${state}`),
    ),
  ];
  const seen = self ? "made this report" : `seen ${ago(Date.parse(lastSeen))}`;
  return html`<article class="card host">
<header><h3>${name}</h3><time datetime="${lastSeen}" title="${lastSeen}">${seen}</time></header>
<p class="quiet">${SYSTEMS[os] ?? os} · profile ${profile} · ${count(totalOf(counts), "file")}</p>
<div class="bar" aria-hidden="true">${shares.toReversed().map(({ state, files }) => html`<span class="${state}" style="flex-grow:${files}"></span>`)}</div>
<p class="badges">${badges.length === 0 ? badge("ok", "no drift") : badges}</p>
</article>`;
}
