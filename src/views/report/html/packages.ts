import type { Report, ReportPackage } from "../../../workflows/report/report.js";
import { count } from "../../format.js";
import { html, type Markup } from "./markup.js";

export function packagesSection({ packages, host }: Report): Markup {
  if (packages.length === 0) return html``;
  const managers = [...new Set(packages.map(({ manager }) => manager))];
  const lists = managers.map((manager) => {
    const own = packages.filter((each) => each.manager === manager);
    return html`<details><summary><b>${manager}</b> <span class="quiet">${count(own.length, "package")}</span></summary><ul>${own.map(item)}</ul></details>`;
  });
  return html`<section id="packages"><h2>Packages on ${host}</h2><div class="card packages">${lists}</div></section>`;
}

function item({ name, version }: ReportPackage): Markup {
  return html`<li><code>${name}</code> <span class="quiet">${version ?? ""}</span></li>`;
}
