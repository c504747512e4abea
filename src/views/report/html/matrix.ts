import type { InventoryEntry } from "../../../engine/inventory.js";
import { comparePaths } from "../../../model/paths.js";
import { STATES, type State } from "../../../model/state.js";
import type { Report } from "../../../workflows/report/report.js";
import { count, printable } from "../../format.js";
import { unlistedNote } from "../totals.js";
import { embeddedJson, html, type Markup } from "./markup.js";
import { badge, LOOKS } from "./states.js";

const ROWS_WITHOUT_SCRIPT = 500;

/** A file's state on some hosts. Hosts that agree share one variant, which keeps the page small. */
type Variant = [hosts: number[], state: State, ...facts: (string | number | null)[]];

/** The table itself is drawn by matrix.client.js, a page at a time, from the data embedded here. */
export function matrixSection(report: Report): Markup {
  const { entries, hosts } = report;
  if (entries.length === 0) return html``;
  const hostNames = hosts.map(({ name }) => name);
  const repoNames = [...new Set(entries.flatMap(({ repo }) => repo ?? []))].sort();
  const unlisted = unlistedNote(report);
  const data = {
    looks: LOOKS,
    hosts: hostNames.map(printable),
    files: groupByFile(entries, hostNames),
  };
  return html`<section id="files">
<h2>Files</h2>
${unlisted !== "" && html`<p class="quiet">${unlisted}</p>`}
<div class="card matrix" id="matrix" hidden>
<div class="filters" role="search">
<input id="search" type="search" placeholder="Search paths" aria-label="Search paths" autocomplete="off" spellcheck="false">
${choice("host", hostNames)}${choice("repo", repoNames)}
<div id="states" role="group" aria-label="Filter by state"></div>
</div>
<div class="scroll"><table id="grid"></table></div>
<footer><span id="shown" class="quiet" role="status"></span><button id="more" type="button">Show more</button></footer>
</div>
<noscript>${driftTable(entries)}</noscript>
<script type="application/json" id="data">${embeddedJson(data)}</script>
</section>`;
}

function choice(noun: string, names: readonly string[]): Markup {
  const options = names.map((name) => html`<option value="${name}">${name}</option>`);
  return html`<select id="${noun}" aria-label="Filter by ${noun}" ${names.length < 2 && "hidden"}><option value="">All ${noun}s</option>${options}</select>`;
}

/** Each path with its variants, the most urgent files first. */
function groupByFile(
  entries: readonly InventoryEntry[],
  hosts: readonly string[],
): [string, Variant[]][] {
  const columns = new Map(hosts.map((name, column) => [name, column]));
  const files: [string, Variant[]][] = [];
  for (const entry of entries.toSorted((a, b) => comparePaths(a.path, b.path))) {
    const variant = toVariant(entry, columns.get(entry.host) ?? 0);
    const path = printable(entry.path);
    const file = files.at(-1);
    if (file?.[0] === path) addTo(file[1], variant);
    else files.push([path, [variant]]);
  }
  return files.sort((a, b) => urgency(a[1]) - urgency(b[1]));
}

function toVariant(
  { state, repo, method, hash, size, mode }: InventoryEntry,
  host: number,
): Variant {
  return [[host], state, repo && printable(repo), method, hash, size, mode];
}

function addTo(variants: Variant[], variant: Variant): void {
  const same = variants.find((each) => each.every((fact, at) => at === 0 || fact === variant[at]));
  if (same) same[0].push(...variant[0]);
  else variants.push(variant);
}

function urgency(variants: readonly Variant[]): number {
  return Math.min(...variants.map(([, state]) => STATES.indexOf(state)));
}

/** Mail previews run no script, and should still show what has drifted. */
function driftTable(entries: readonly InventoryEntry[]): Markup {
  const drifted = entries.filter(({ state }) => state !== "ok");
  const rows = drifted
    .slice(0, ROWS_WITHOUT_SCRIPT)
    .map(
      ({ path, host, state }) =>
        html`<tr><th scope="row"><code>${path}</code></th><td>${host}</td><td>${badge(state)}</td></tr>`,
    );
  return html`<div class="card matrix"><table>${rows}</table>
<footer class="quiet">Showing ${rows.length} of ${count(drifted.length, "finding")}. Open this page in a browser with JavaScript to search every file.</footer></div>`;
}
