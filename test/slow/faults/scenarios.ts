import { test } from "vitest";
import { injectEachFault } from "../../support/fault-injection.js";
import { machine } from "../../support/machine.js";

const A = "~/.a";
const B = "~/.d/b";

/** Each scene sets a machine up, with both files tracked, and returns the command to sabotage. */
const SCENES = {
  async track(laptop, method) {
    laptop.write("~/.e/c", "private c\n", 0o600);
    return `track ~/.e --method ${method}`;
  },
  async apply(laptop) {
    laptop.replace(A, "edited a\n");
    laptop.repo.write(".e/c", "new c\n");
    laptop.repo.write(".f", "the repo's f\n");
    laptop.write("~/.f", "f from before dot\n");
    return "apply --force";
  },
  async save(laptop) {
    laptop.replace(A, "edited a\n");
    return "save";
  },
  async clean(laptop) {
    laptop.repo.remove(".a");
    laptop.repo.remove(".d");
    laptop.replace(A, "edited a\n");
    return "clean --force";
  },
  mv: async () => `mv ${A} ~/.e/a`,
  untrack: async () => `untrack ${B}`,
  "repo move": async () => "repo move dots ~/src/dots",
  async undo(laptop) {
    const { operation } = await laptop.json(`untrack --delete ${A}`);
    return `undo ${operation}`;
  },
};

export async function deployed(method, files = { ".a": "a\n", ".d/b": "b\n" }) {
  const laptop = await machine();
  laptop.repo = await laptop.addRepo("dots", { "dot.yaml": `method: ${method}\n`, ...files });
  await laptop.ok("apply");
  return laptop;
}

/** A test file for each method, so that they run side by side. */
export function testFaults(method) {
  test.each(Object.keys(SCENES))(
    `%s with ${method}: a fault or a kill at any effect loses nothing`,
    { timeout: 0 },
    async (command) => {
      const laptop = await deployed(method);
      await injectEachFault(laptop, await SCENES[command](laptop, method));
    },
  );
}
