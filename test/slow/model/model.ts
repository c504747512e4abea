/** The state table, and what each command does to it, for copied files. Content is a string. */
export class Model {
  wanted = {};
  untracked = {};
  hosts = [0, 1].map(() => ({ actual: {}, base: {} }));

  copy() {
    return Object.assign(new Model(), structuredClone({ ...this }));
  }

  state(host, path) {
    const [wanted, base, actual] = this.#sides(host, path);
    if (!wanted) return base && actual && !this.untracked[path] ? "leftover" : undefined;
    if (!actual) return base ? "missing" : "new";
    if (actual === wanted) return "ok";
    if (actual === base) return "outdated";
    return wanted === base ? "modified" : "conflict";
  }

  /** Any look lets a base catch up, or lapse. */
  look(host, path) {
    const state = this.state(host, path);
    if (state === "ok" || state === undefined) this.hosts[host].base[path] = this.wanted[path];
  }

  run(host, command, path) {
    const { actual, base } = this.hosts[host];
    const state = this.state(host, path);
    const [name, flag] = command.split(" ");
    const is = (plain, forced = []) =>
      plain.includes(state) || (flag === "--force" && forced.includes(state));

    if (name === "apply" && is(["new", "missing", "outdated"], ["modified", "conflict"])) {
      base[path] = actual[path] = this.wanted[path];
    } else if (name === "save" && is(["modified"], ["conflict"])) {
      base[path] = this.wanted[path] = actual[path];
    } else if (
      name === "clean" &&
      is(actual[path] === base[path] ? ["leftover"] : [], ["leftover"])
    ) {
      base[path] = actual[path] = undefined;
    } else if (name === "track" && actual[path] && is([undefined, "leftover", "modified"])) {
      base[path] = this.wanted[path] = actual[path];
      this.untracked[path] = false;
    } else if (name === "untrack" && state) {
      base[path] = this.wanted[path] = undefined;
      if (flag === "--delete") actual[path] = undefined;
      else this.untracked[path] = true;
    }
  }

  #sides(host, path) {
    const { base, actual } = this.hosts[host];
    return [this.wanted[path], base[path], actual[path]];
  }
}
