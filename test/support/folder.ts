import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";

/** A real directory. Paths are relative to it; `~` stands for it too. */
export class Folder {
  constructor(root, env) {
    this.root = root;
    this.env = env;
  }

  path(name = "") {
    return resolve(this.root, name.replace(/^~\/?/, ""));
  }

  folder(name) {
    return new Folder(this.path(name), this.env);
  }

  /** Each value is content, `{ content, mode }`, or `{ link }`. */
  fill(files) {
    fs.mkdirSync(this.root, { recursive: true });
    for (const [name, value] of Object.entries(files)) {
      if (typeof value === "string" || Buffer.isBuffer(value)) this.write(name, value);
      else if ("link" in value) this.symlink(name, value.link);
      else this.write(name, value.content, value.mode);
    }
    return this;
  }

  /** Writes in place, and so through a link. */
  write(name, content, mode = undefined) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.writeFileSync(this.path(name), content);
    if (mode !== undefined) this.chmod(name, mode);
  }

  /** Writes as many editors and git do: a new file takes the old one's place. */
  replace(name, content) {
    fs.writeFileSync(`${this.path(name)}.new`, content);
    fs.renameSync(`${this.path(name)}.new`, this.path(name));
  }

  symlink(name, to) {
    fs.mkdirSync(dirname(this.path(name)), { recursive: true });
    fs.symlinkSync(to, this.path(name));
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  bytes(name) {
    return fs.readFileSync(this.path(name));
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  lstat(name) {
    return fs.lstatSync(this.path(name), { throwIfNoEntry: false });
  }

  exists(name) {
    return this.lstat(name) !== undefined;
  }

  /** A symlink's text; null for anything else. */
  link(name) {
    return this.lstat(name)?.isSymbolicLink() ? fs.readlinkSync(this.path(name)) : null;
  }

  mode(name) {
    return fs.statSync(this.path(name)).mode & 0o7777;
  }

  chmod(name, mode) {
    fs.chmodSync(this.path(name), mode);
  }

  /** Everything below it, with kinds, modes and bytes, for comparing before and after. */
  tree(leaveOut = /(^|\/)\.git$|^\.local\/state$/, below = "") {
    const tree = {};
    for (const child of fs.readdirSync(this.path(below), { withFileTypes: true })) {
      const name = join(below, child.name);
      if (leaveOut.test(name)) continue;
      if (child.isSymbolicLink()) tree[name] = `-> ${this.link(name)}`;
      else if (child.isFile())
        tree[name] = `${this.mode(name).toString(8)} ${this.bytes(name).toString("latin1")}`;
      else if (child.isDirectory())
        Object.assign(
          tree,
          { [name]: `${this.mode(name).toString(8)}/` },
          this.tree(leaveOut, name),
        );
    }
    return tree;
  }

  git(...args) {
    const identity = [
      "-c",
      "user.name=dot test",
      "-c",
      "user.email=test@example.org",
      "-c",
      "protocol.file.allow=always",
    ];
    const options = { cwd: this.root, env: this.env, encoding: "utf8", stdio: "pipe" };
    return execFileSync("git", [...identity, ...args], options).trimEnd();
  }

  commit(message = "Change files") {
    this.git("add", "--all", "--force");
    this.git("commit", "--quiet", "--allow-empty", "--message", message);
  }
}
