import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { readBucket } from "../../../src/formats/bolt.js";
import { readChezmoiState } from "../../../src/layouts/chezmoi/state-file.js";
import { machine } from "../../support/machine.js";

const STATE = ".config/chezmoi/chezmoistate.boltdb";
const SOURCE = ".local/share/chezmoi";

const chezmoi = (host, ...args) =>
  execFileSync("chezmoi", args, { env: host.env, encoding: "utf8" });
const sha256 = (text) => createHash("sha256").update(text).digest("hex");
const script = (word) => `#!/bin/sh\n: ${word}\n`;

test("the newest of chezmoi's runs counts, and a failed script has not run", async () => {
  const host = await machine({ [`${SOURCE}/dot_vimrc`]: "set number\n" });
  for (const word of ["first", "second", "third"]) {
    host.write(`${SOURCE}/run_onchange_a.sh`, script(word));
    chezmoi(host, "apply");
    expect(readChezmoiState(host.path(STATE)).lastRunOf(host.path("a.sh"))).toBe(
      sha256(script(word)),
    );
  }
  host.write(`${SOURCE}/run_once_b.sh`, script("; false"));
  expect(() => execFileSync("chezmoi", ["apply"], { env: host.env, stdio: "pipe" })).toThrow();

  const state = readChezmoiState(host.path(STATE));
  expect(state.hasRun(sha256(script("first")))).toBe(true);
  expect(state.hasRun(sha256(script("; false")))).toBe(false);
  expect(state.lastRunOf(host.path("b.sh"))).toBeUndefined();
  expect(state.lastRunOf(host.path(".vimrc"))).toBeUndefined();
});

test("a state with branch and overflow pages gives all that chezmoi dumps", async () => {
  const names = Array.from({ length: 120 }, (_, index) => `${index}.sh`);
  const host = await machine(
    Object.fromEntries(names.map((it) => [`${SOURCE}/run_once_${it}`, script(it)])),
  );
  chezmoi(host, "apply");
  const large = JSON.stringify({ type: "file", padding: "x".repeat(70_000) });
  chezmoi(host, "state", "set", "--bucket=entryState", "--key=/large", `--value=${large}`);
  chezmoi(host, "state", "delete", "--bucket=scriptState", `--key=${sha256(script("7.sh"))}`);

  const state = readChezmoiState(host.path(STATE));
  expect(names.filter((it) => !state.hasRun(sha256(script(it))))).toEqual(["7.sh"]);
  expect(names.map((it) => state.lastRunOf(host.path(it)))).toEqual(
    names.map((it) => sha256(script(it))),
  );
  const dump = JSON.parse(chezmoi(host, "state", "dump"));
  for (const bucket of ["entryState", "scriptState"]) {
    const records = [...readBucket(host.bytes(STATE), bucket)];
    expect(Object.fromEntries(records.map(([key, it]) => [key, JSON.parse(it)]))).toEqual(
      dump[bucket],
    );
  }
});
