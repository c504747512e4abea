import fs from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { effort, tally } from "../../support/effort.js";
import { everyRow, keptTexts } from "../../support/ledger.js";
import { machine } from "../../support/machine.js";
import { Model } from "./model.js";

const NAMES = [".a", ".d/b", ".d/c"];
const FOR_ALL = [
  "apply",
  "apply",
  "apply --force",
  "save",
  "save --force",
  "clean",
  "clean --force",
];
const FOR_ONE = ["track", "untrack", "untrack --delete"];

const host = fc.constantFrom(0, 1);
const name = fc.constantFrom(...NAMES);
// Few contents, so that sides often come to agree by chance. Null deletes.
const content = fc.constantFrom("one\n", "two\n", "three\n", "four\n", null);
const edit = fc.record({ host, name, content, how: fc.constantFrom("write", "replace") });
const repoEdit = fc.record({ name, content });
const command = fc.record({
  host,
  name,
  command: fc.constantFrom(...FOR_ALL, ...FOR_ONE),
  afterwards: fc.constantFrom("go on", "undo", "undo and redo"),
});
const round = fc.tuple(fc.array(fc.oneof(edit, repoEdit), { minLength: 1, maxLength: 4 }), command);
const sequence = fc.array(round, { minLength: 6, maxLength: 6 }).map((rounds) => rounds.flat(2));

/** Two hosts with one checkout, so that what one saves is what the other finds changed. */
class World {
  model = new Model();

  static async of(method) {
    const world = new World();
    world.isModelled = method === "copy";
    world.hosts = [await machine(), await machine({}, { name: "desktop" })];
    world.repo = world.hosts[0].outside.folder("dots").fill({ "dot.yaml": `method: ${method}\n` });
    world.repo.git("init", "--quiet");
    for (const name of NAMES.slice(0, 2)) world.editRepo({ name, content: "one\n" });
    for (const [index, host] of world.hosts.entries()) {
      await host.ok(`repo add ${world.repo.root}`);
      await host.ok("apply");
      for (const name of NAMES) world.model.run(index, "apply", name);
    }
    return world;
  }

  edit({ host, name, content, how }) {
    const home = this.hosts[host];
    const isWritable = how === "write" && fs.existsSync(home.path(name));
    if (content === null || !isWritable) fs.rmSync(home.path(name), { force: true });
    if (content !== null) home.write(name, content);
    this.model.hosts[host].actual[name] = content ?? undefined;
  }

  /** As a pull does it: a new file, committed. */
  editRepo({ name, content }) {
    if (this.model.untracked[name]) return;
    fs.rmSync(this.repo.path(name), { force: true });
    if (content !== null) this.repo.write(name, content);
    if (!this.isModelled) this.repo.commit();
    this.model.wanted[name] = content ?? undefined;
  }

  async run({ host, name, command, afterwards }) {
    const home = this.hosts[host];
    const names = FOR_ONE.includes(command) ? [name] : NAMES;
    const line = FOR_ONE.includes(command) ? `${command} ~/${name}` : command;
    const files = () => ({ home: home.tree(), repo: this.repo.tree() });
    await this.glance(host);
    const [before, rows] = [files(), everyRow(home)];

    const planned = await home.json(`${line} --dry-run`);
    expect([files(), everyRow(home)], "a dry run changes nothing").toEqual([before, rows]);
    const result = await home.json(line);
    expect(result.error?.code).not.toBe("internal");
    expect({ ...result, operation: null }, "a dry run predicts").toEqual({
      ...planned,
      operation: null,
    });
    const after = files();
    expect([...textsIn(after), ...keptTexts(home)], "no content is lost").toEqual(
      expect.arrayContaining(textsIn(before)),
    );

    for (const each of names) this.model.look(host, each);
    const undone = this.model.copy();
    for (const each of names) this.model.run(host, command, each);
    if (command.startsWith("apply")) {
      expect((await home.json(line)).changes, "apply twice is apply once").toEqual([]);
    }
    if (result.operation && afterwards !== "go on") {
      if (this.isModelled) await this.compare(host);
      const { operation } = await home.json(`undo ${result.operation}`);
      expect(files(), "undo restores exactly").toEqual(before);
      if (afterwards === "undo") this.model = undone;
      else await home.ok(`undo ${operation}`);
      expect(files(), "so does a redo").toEqual(afterwards === "undo" ? before : after);
    }
    if (this.isModelled) await this.compare(host);
  }

  /** A plain drift passes over the files that it found clean before, and must still miss nothing. */
  async glance(host) {
    const brief = await this.hosts[host].states();
    const all = Object.entries(await this.hosts[host].states("--all"));
    expect(brief, "drift is drift --all").toEqual(
      Object.fromEntries(all.filter(([, state]) => state !== "ok")),
    );
    for (const name of NAMES) this.model.look(host, name);
  }

  async compare(host) {
    const { model, repo, hosts } = this;
    const table = (valueAt) => Object.fromEntries(NAMES.map((name) => [name, valueAt(name)]));
    const textsOf = (folder) =>
      table((name) => (folder.exists(name) ? folder.read(name) : undefined));
    const states = await hosts[host].states("--all");
    expect(table((name) => states[`~/${name}`])).toEqual(table((name) => model.state(host, name)));
    expect([textsOf(hosts[host]), textsOf(repo)]).toEqual([model.hosts[host].actual, model.wanted]);
    for (const name of NAMES) model.look(host, name);
  }
}

function textsIn({ home, repo }) {
  const items = [...Object.values(home), ...Object.values(repo)];
  return items.flatMap((item) => /^\d+ ([a-z]+\n)$/.exec(item)?.[1] ?? []);
}

test.each([
  ["copy", 4],
  ["symlink", 2],
  ["hardlink", 2],
])("random edits and commands on two hosts, with %s", { timeout: 0 }, async (method, runs) => {
  const property = fc.asyncProperty(sequence, async (steps) => {
    const world = await World.of(method);
    for (const step of steps) {
      if ("command" in step) await world.run(step);
      else if ("host" in step) world.edit(step);
      else world.editRepo(step);
    }
    tally("sequence");
  });
  const seed = Number(process.env.DOT_TEST_SEED ?? 1) + method.length;
  await fc.assert(property, { seed, numRuns: runs * effort, unbiased: true, endOnFailure: true });
});
