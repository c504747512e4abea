import type { Activity, ActivityEvent } from "../../../workflows/report/activity.js";
import type { Report } from "../../../workflows/report/report.js";
import { ago, count } from "../../format.js";
import { html, type Markup } from "./markup.js";

type Day = Activity["days"][number];

export function activitySection({ activity }: Report): Markup {
  if (!activity) return html``;
  const { days, latest } = activity;
  const total = days.reduce((sum, { changes }) => sum + changes, 0);
  const caption = `${count(total, "change")} in the last ${days.length} days`;
  return html`<section id="activity">
<h2>Recent changes</h2>
<div class="card activity">
<figure><figcaption>${caption}</figcaption>${chart(days, caption)}</figure>
${latest.length > 0 && html`<ol class="latest">${latest.map(line)}</ol>`}
</div>
</section>`;
}

function chart(days: readonly Day[], caption: string): Markup {
  const peak = Math.max(1, ...days.map(({ changes }) => changes));
  const busiest = days.findLast(({ changes }) => changes === peak);
  const bars = days.map(
    (day) =>
      html`<span class="${day.changes > 0 ? "busy" : "idle"}" style="height:${Math.round((100 * day.changes) / peak)}%" title="${dayName(day)}: ${count(day.changes, "change")}">${day === busiest && html`<b>${peak.toLocaleString("en")}</b>`}</span>`,
  );
  const ticks = [0, days.length / 2, -1].flatMap((index) => days.at(index) ?? []);
  return html`<div class="chart" role="img" aria-label="${caption}, by day">${bars}</div>
<div class="axis quiet" aria-hidden="true">${ticks.map((day) => html`<span>${dayName(day)}</span>`)}</div>`;
}

function line({ at, host, path, event }: ActivityEvent): Markup {
  const time = new Date(at).toISOString();
  return html`<li><code>${path}</code><span class="quiet">${event} on ${host}, <time datetime="${time}" title="${time}">${ago(at)}</time></span></li>`;
}

function dayName({ start }: Day): string {
  return new Date(start).toLocaleDateString("en-GB", {
    day: "numeric",
    month: "short",
    timeZone: "UTC",
  });
}
