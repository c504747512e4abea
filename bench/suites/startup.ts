import { NPM_PACKAGE } from "../home.js";
import { makeRepo } from "../repo.js";
import { ratio } from "../results.js";
import type { Rows, Scale } from "../suite.js";
import { race } from "../timing.js";
import { dot, emptyNode, installed } from "../tools.js";

/** The npm package's daily commands in a home of ordinary size, where start-up is most of the time. */
export async function* startup({ rounds }: Scale): Rows {
  const repo = makeRepo(200);
  const { home, check } = installed(dot(repo, "copy", NPM_PACKAGE));
  // Tracking changes a repo, so it gets its own.
  const tracker = installed(dot(makeRepo(200), "copy", NPM_PACKAGE)).home;
  let tracked = 0;

  const { empty, drift, ...others } = await race(
    {
      empty: emptyNode(home),
      drift: check,
      "`history` of one file": () => home.dot(["history", ...repo.files.slice(0, 1)]),
      "`list`, 200 files": () => home.dot(["list"]),
      "`track` of one file": () =>
        tracker.dot(["track", tracker.write(`.rc${tracked}`, `${tracked++}\n`)]),
      "`--help`": () => home.dot(["--help"]),
    },
    rounds(61),
  );
  yield ratio("npm package: clean `drift`, 200 files", drift, "empty Node", empty, 2.5);
  for (const [work, time] of Object.entries(others)) {
    yield ratio(`npm package: ${work}`, time, "empty Node", empty, 2.5);
  }
}
