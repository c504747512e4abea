import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { goTemplates } from "../../../src/templates/go/index.js";
import { toGoMap } from "../../../src/templates/go/values.js";

/**
 * What the real chezmoi renders for each template: its bytes, or undefined if it fails. One
 * `apply --keep-going` renders them all, because `execute-template` stops at the first failure.
 * `data` is plain JSON, and `files` are further files of the source directory.
 */
export function renderWithChezmoi(templates, { data = {}, partials = {}, files = {} } = {}) {
  const home = mkdtempSync(join(tmpdir(), "dot-chezmoi-"));
  const sources = [
    [".chezmoidata.json", JSON.stringify(data)],
    ...Object.entries(files),
    ...Object.entries(partials).map(([name, text]) => [`.chezmoitemplates/${name}`, text]),
    ...templates.map((template, index) => [`empty_${index}.tmpl`, template]),
    ["done", "done"],
  ];
  try {
    for (const [name, content] of sources) {
      const path = join(home, ".local/share/chezmoi", name);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, content);
    }
    const { error, stderr } = spawnSync("chezmoi", ["apply", "--keep-going", "--no-tty"], {
      cwd: home,
      env: { PATH: process.env.PATH, HOME: home, TZ: "UTC" },
      maxBuffer: 2 ** 28,
    });
    if (!existsSync(join(home, "done"))) throw error ?? new Error(`chezmoi failed: ${stderr}`);
    return templates.map((_, index) => {
      const target = join(home, String(index));
      return existsSync(target) ? readFileSync(target) : undefined;
    });
  } finally {
    rmSync(home, { recursive: true });
  }
}

/** The templates on which dot and chezmoi differ. They agree if both fail, or give the same bytes. */
export async function compareWithChezmoi(templates, options = {}) {
  const { data = {}, partials = {}, functions } = options;
  const expected = renderWithChezmoi(templates, options);
  const given = {
    name: "case",
    data: toGoMap(data),
    partials: new Map(
      Object.entries(partials).map(([name, text]) => [name, () => Buffer.from(text)]),
    ),
    functions,
  };
  const differences = [];
  for (const [index, template] of templates.entries()) {
    const chezmoi = expected[index];
    const dot = await goTemplates.render(Buffer.from(template), given).catch((error) => error);
    const agree = Buffer.isBuffer(dot) ? chezmoi?.equals(dot) : !chezmoi && dot.code === "template";
    if (agree) continue;
    differences.push({ template: String(template), chezmoi: chezmoi?.toString(), dot: `${dot}` });
  }
  return { differences, rendered: expected.filter(Boolean).length };
}
