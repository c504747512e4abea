import type { Home } from "./home.js";
import { configText } from "./repo.js";

export const CHEZMOI_SOURCE = ".local/share/chezmoi";

const FILES_AN_APP = 8;

const SPECIAL_FILES: Readonly<Record<string, string>> = {
  ".chezmoidata/theme.yaml": `theme:
  font: { family: Iosevka, size: 13 }
  colours: { background: "#1d2021", text: "#ebdbb2", accent: "#83a598" }
aliases: { g: git, l: ls -l, v: nvim, k: kubectl }
`,
  ".chezmoidata/packages.toml": `[packages]
linux = ["git", "tmux", "ripgrep", "fzf", "neovim"]
darwin = ["git", "tmux", "rectangle"]
`,
  ".chezmoiignore": `README.md
{{ if ne .chezmoi.os "windows" }}
AppData/**
{{ end }}
{{ if not .work }}
.config/office
{{ end }}
`,
  ".chezmoitemplates/header":
    "# Written for {{ .name }} on {{ .chezmoi.os }}/{{ .chezmoi.arch }}\n",
  ".chezmoitemplates/colours": `{{ range $name, $value := .theme.colours -}}
colour.{{ $name }} = {{ $value | trimPrefix "#" | quote }}
{{ end -}}
`,
  ".chezmoiscripts/run_once_before_directories.sh": "#!/bin/sh\ntrue\n",
  ".chezmoiscripts/run_onchange_packages.sh.tmpl": `#!/bin/sh
{{ range index .packages .chezmoi.os }}: {{ . | quote }}
{{ end }}`,
  ".chezmoiscripts/run_onchange_after_reload.sh.tmpl":
    '#!/bin/sh\n# {{ include ".chezmoidata/theme.yaml" | sha256sum }}\n',
  "README.md": "Dotfiles\n",
  "AppData/settings.json": "{}\n",
  "dot_config/office/private_vpn.conf": "remote = office\n",
  "symlink_dot_profile.tmpl": "{{ .chezmoi.homeDir }}/.config/app0/file0.conf\n",
};

/** The start of a template, by turns: what real ones mostly do. */
const TEMPLATES = [
  `{{ template "header" . }}email = {{ .email | quote }}
{{ if eq .chezmoi.os "darwin" }}open = open{{ else }}open = xdg-open{{ end }}
`,
  `{{ template "header" . }}{{ template "colours" . }}
font = {{ printf "%s:%d" .theme.font.family .theme.font.size }}
`,
  `{{ range $short, $long := .aliases -}}
alias {{ $short }}={{ $long | quote }}
{{ end -}}
{{ if and .work (hasKey . "proxy") }}proxy = {{ .proxy }}{{ end }}
`,
  `{{ includeTemplate "header" . }}cache = {{ joinPath .chezmoi.homeDir ".cache" }}
theme = {{ .theme | toJson }}
{{ if lookPath "git" }}pager = git{{ end }}
`,
];

/** Writes a committed chezmoi repo of `count` files, of which three in ten are templates, and its config. */
export function makeChezmoiRepo(home: Home, count: number): void {
  const write = (name: string, text: string): string =>
    home.write(`${CHEZMOI_SOURCE}/${name}`, text);
  for (const [name, text] of Object.entries(SPECIAL_FILES)) write(name, text);
  for (let index = 0; index < count; index++) {
    const template = index % 10 < 3 ? TEMPLATES[index % TEMPLATES.length] : undefined;
    const prefix = { 5: "private_", 9: "executable_" }[index % 12] ?? "";
    const name = `dot_config/app${Math.floor(index / FILES_AN_APP)}/${prefix}file${index}.conf`;
    write(template ? `${name}.tmpl` : name, (template ?? "") + configText(index, 24));
  }
  const data = '[data]\nname = "Bench"\nemail = "bench@example.org"\nwork = false\n';
  home.write(".config/chezmoi/chezmoi.toml", data);
  for (const step of ["init -q -b main", "add -A", "commit -q -m dotfiles"])
    home.git(step.split(" "), { cwd: `${home.path}/${CHEZMOI_SOURCE}` });
}
