import { renameSync } from "node:fs";
import { Folder } from "../../support/folder.js";
import { bareRemote, script } from "../../support/hosts.js";
import { machine, scratch } from "../../support/machine.js";
import { filesAt } from "./files.js";
import { Intent } from "./intent.js";
import { checkCommand, checkHomes, checkRemote, checkSync } from "./invariants.js";

const PROGRAMS = {
  filter: script('[ -e "$(dirname "$0")/fail-$1" ] && exit 1\nexec tr a-z n-za-m'),
  // Keeps both sides, but only the first of two values for the manifest's variable.
  editor: script(
    `awk '/^(<<<<<<<|=======|>>>>>>>|[|]{7})/ || (/^ *colour:/ && n++) { next } 1' "$1" > "$1.new"
mv "$1.new" "$1"`,
  ),
};

/** Three hosts and their remote. All that happens goes through `dot` or `byHand`, which check it. */
export class World {
  intent = new Intent();
  log = [];
  hosts = [];
  markers = 0;

  constructor(random, layout, faults) {
    this.random = random;
    this.layout = layout;
    this.faults = faults.filter((fault) => !layout.lacks.includes(fault));
  }

  async start() {
    this.remote = bareRemote();
    const first = new Folder(scratch(), this.remote.env);
    const lines = (count) =>
      Array.from({ length: count }, () => `${this.newMarker("start")}\n`).join("");
    first.fill(this.layout.firstFiles(lines));
    first.git("init", "--quiet", "--initial-branch=main");
    first.commit();
    first.git("push", this.remote.root, "main");
    this.tip = { commit: this.remote.git("rev-parse", "main"), files: filesAt(first, "main") };

    for (const name of ["laptop", "desktop", "server"]) {
      const host = await machine({}, { name });
      host.repo = this.layout.checkoutOf(host);
      host.outside.fill(PROGRAMS);
      host.env.EDITOR = host.outside.path("editor");
      this.hosts.push(Object.assign(host, { online: true, hasFilter: true }));
    }
    const [, desktop] = this.hosts;
    desktop.untrackedCache = this.faults.includes("untracked cache");
    if (this.faults.includes("missing filter")) this.random.pick(this.hosts).hasFilter = false;
    for (const host of this.hosts) {
      this.configureGit(host);
      await this.init(host);
    }
  }

  configureGit(host) {
    const program = host.outside.path("filter");
    const filter = `clean = ${program} clean\nsmudge = ${program} smudge\nrequired = true`;
    const sections = [
      "[init]\ndefaultBranch = main",
      `[user]\nname = ${host.name}\nemail = ${host.name}@example.org`,
      host.untrackedCache && "[core]\nuntrackedCache = true",
      host.hasFilter && `[filter "rot13"]\n${filter}`,
    ];
    host.write("~/.gitconfig", `${sections.filter(Boolean).join("\n")}\n`);
  }

  newMarker(author) {
    return `line-${++this.markers}-${author}`;
  }

  init(host) {
    return this.dot(host, `init ${this.remote.root} --apply --trust${this.layout.initFlags(host)}`);
  }

  async dot(host, line) {
    const result = await this.withNetworkOf(host, () => host.dot(line));
    const output = `${result.stdout}${result.stderr}`;
    const shown = line.endsWith("--json") ? output.replace(/\s+/g, " ") : output;
    this.log.push(`  ${host.name}$ dot ${line}  (exit ${result.exit})`, indent(shown));
    // A command that is given a path looks at no other file.
    if (/^(sync|drift|save$)/.test(line)) this.intent.noteSeen(host);
    checkCommand(result);
    checkRemote(this);
    checkHomes(this);
    if (line.startsWith("sync") && host.online) await checkSync(this, host, result.exit, output);
    return { ...result, output };
  }

  async drift(host) {
    const report = JSON.parse((await this.dot(host, "drift --json")).stdout);
    const { clean = false, entries = [], repos = [] } = report;
    const pending = repos.some(({ uncommitted, unpushed }) => uncommitted > 0 || unpushed > 0);
    return { clean, entries, settled: clean && !pending };
  }

  async byHand(host, description, action) {
    this.log.push(`  ${host.name}: ${description}`);
    await this.withNetworkOf(host, action);
    this.intent.noteOverwrites(host);
    checkRemote(this);
    checkHomes(this);
  }

  /** Runs git in a host's checkout, past its hooks, and tells whether it worked. */
  git(host, ...args) {
    try {
      host.repo.git("-c", "core.hooksPath=/dev/null", ...args);
      return true;
    } catch (error) {
      this.log.push(indent(`git ${args[0]} failed: ${error.stdout}${error.stderr}`));
      return false;
    }
  }

  /** Hosts take turns, so the remote can be moved away for the turn of one that is offline. */
  async withNetworkOf(host, action) {
    if (host.online) return action();
    renameSync(this.remote.root, `${this.remote.root}.away`);
    try {
      return await action();
    } finally {
      renameSync(`${this.remote.root}.away`, this.remote.root);
    }
  }
}

function indent(text) {
  return text.trim().replace(/\n+/g, "\n").replace(/^/gm, "      ");
}
