// Runs in the reader's browser. Names enter the page as text nodes, never as markup.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

/** The page stays quick because it holds about this many cells, however large the report is. */
const CELLS_A_PAGE = 3000;
const CELLS_IN_PRINT = 8000;
/** In pixels: what a path needs, and what a host needs to have its states spelt out. */
const PATH_WIDTH = 220;
const HOST_WIDTH = 120;
const PAPER_WIDTH = 760;
const HOSTS_ON_PAPER = 16;
const NAMED_HOSTS = 12;

const files = data.files.map(([path, variants]) => ({
  path,
  searched: path.toLowerCase(),
  variants: variants.map(([hosts, state, repo, method, hash, size, mode]) => {
    return { hosts, state, repo, method, hash, size, mode };
  }),
}));

const pageSize = Math.min(50, Math.max(10, Math.floor(CELLS_A_PAGE / data.hosts.length)));
const view = { state: "", limit: pageSize };

function element(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const number = (value) => value.toLocaleString("en");

function badge(state, title = data.looks[state].meaning) {
  const glyph = element("i", { "aria-hidden": true }, data.looks[state].glyph);
  return element("span", { class: `badge ${state}`, title }, glyph, element("span", {}, state));
}

/** The files that the search and the two menus leave, each with the states that it has there. */
function candidates(columns) {
  const words = byId("search").value.toLowerCase().split(/\s+/);
  const repo = byId("repo").value;
  const counts = (variant) =>
    (repo === "" || variant.repo === repo) &&
    (columns.length > 1 || variant.hosts.includes(columns[0]));
  return files
    .filter((file) => words.every((word) => file.searched.includes(word)))
    .map((file) => ({ file, states: file.variants.filter(counts).map(({ state }) => state) }))
    .filter(({ states }) => states.length > 0);
}

const FILTERS = new Map([
  ["", () => true],
  ["drifted", (states) => states.some((state) => state !== "ok")],
  ...Object.keys(data.looks).map((state) => [state, (states) => states.includes(state)]),
  ["ok", (states) => states.every((state) => state === "ok")],
]);

const chips = [...FILTERS.keys()].map((name) => {
  const tally = element("b", {});
  const label = name in data.looks ? badge(name) : name || "all";
  const button = element("button", { type: "button", value: name }, label, " ", tally);
  button.addEventListener("click", () => {
    view.state = view.state === name ? "" : name;
    restart();
  });
  return { name, button, tally };
});

function drawChips(found) {
  for (const { name, button, tally } of chips) {
    const passes = FILTERS.get(name);
    const total = found.reduce((sum, { states }) => sum + Number(passes(states)), 0);
    tally.textContent = number(total);
    button.hidden = total === 0 && name !== "" && name !== view.state;
    button.setAttribute("aria-pressed", name === view.state);
  }
}

function cell(file, column) {
  const variant = file.variants.find(({ hosts }) => hosts.includes(column));
  const host = data.hosts[column];
  if (!variant) return element("td", { class: "absent", title: `not on ${host}` }, "·");
  return element("td", {}, badge(variant.state, `${variant.state} on ${host}`));
}

function hostNames(columns) {
  const named = columns.slice(0, NAMED_HOSTS).map((column) => data.hosts[column]);
  const rest = columns.length - named.length;
  return named.join(", ") + (rest > 0 ? ` and ${number(rest)} more` : "");
}

function details(file, width) {
  const lines = file.variants.map(({ hosts, state, repo, method, hash, size, mode }) => {
    const { meaning, suggestion } = data.looks[state];
    const facts = [repo, method, mode, size !== null && `${number(size)} bytes`, hash];
    return element(
      "li",
      {},
      badge(state),
      element("b", {}, hostNames(hosts)),
      element("span", {}, meaning),
      suggestion ? element("kbd", {}, suggestion) : "",
      element("code", { class: "quiet" }, facts.filter(Boolean).join(" · ")),
    );
  });
  const list = element("ul", {}, ...lines);
  return element("tr", { class: "details" }, element("td", { colspan: width }, list));
}

function row(file, columns) {
  const cut = file.path.lastIndexOf("/") + 1;
  const directory = element("span", { class: "quiet" }, file.path.slice(0, cut));
  const name = element("code", {}, directory, element("wbr", {}), file.path.slice(cut));
  const toggle = element("button", { type: "button", "aria-expanded": false }, name);
  const heading = element("th", { scope: "row" }, toggle);
  const line = element("tr", {}, heading, ...columns.map((column) => cell(file, column)));
  line.addEventListener("click", () => {
    const wasOpen = toggle.getAttribute("aria-expanded") === "true";
    toggle.setAttribute("aria-expanded", !wasOpen);
    if (wasOpen) line.nextSibling.remove();
    else line.after(details(file, columns.length + 1));
  });
  return line;
}

function draw(limit, mostColumns = Infinity) {
  const chosen = byId("host").selectedIndex - 1;
  const columns = chosen < 0 ? [...data.hosts.keys()] : [chosen];
  const found = candidates(columns);
  const matching = found.filter(({ states }) => FILTERS.get(view.state)(states));
  const shown = matching.slice(0, limit).map(({ file }) => file);
  // Where the hosts do not fit side by side, they are listed under each file.
  const listed = columns.length > mostColumns;
  const rows = shown.flatMap((file) =>
    listed ? [row(file, []), details(file, 1)] : row(file, columns),
  );
  const headings = ["File", ...(listed ? [] : columns).map((column) => data.hosts[column])].map(
    (text) => element("th", { scope: "col" }, element("span", {}, text)),
  );
  drawChips(found);
  byId("grid").replaceChildren(
    element("thead", {}, element("tr", {}, ...headings)),
    element("tbody", {}, ...rows),
  );
  fit(byId("matrix").clientWidth);
  byId("more").hidden = shown.length === matching.length;
  byId("shown").textContent =
    shown.length === 0
      ? "No file matches."
      : `Showing ${number(shown.length)} of ${number(matching.length)}, drifted files first.`;
}

function fit(width) {
  const hosts = byId("grid").rows[0].cells.length - 1;
  byId("grid").classList.toggle("dense", hosts > 1 && PATH_WIDTH + hosts * HOST_WIDTH > width);
}

function restart() {
  view.limit = pageSize;
  draw(view.limit);
}

for (const id of ["search", "host", "repo"]) byId(id).addEventListener("input", restart);
byId("more").addEventListener("click", () => {
  view.limit *= 2;
  draw(view.limit);
});
addEventListener("resize", () => fit(byId("matrix").clientWidth));

// Paper has no "Show more" and nothing to unfold.
addEventListener("beforeprint", () => {
  const folded = document.querySelectorAll("details:not([open])");
  for (const each of folded) each.open = true;
  draw(Math.max(view.limit, Math.floor(CELLS_IN_PRINT / (data.hosts.length + 1))), HOSTS_ON_PAPER);
  fit(PAPER_WIDTH);
  const restore = () => {
    for (const each of folded) each.open = false;
    draw(view.limit);
  };
  addEventListener("afterprint", restore, { once: true });
});

byId("states").append(...chips.map(({ button }) => button));
byId("matrix").hidden = false;
restart();
