import { FORMAT_FUNCTIONS } from "../../src/templates/go/formats/index.js";

/** Calls one of the format functions as a template does. */
export async function callFormat(name, args, { formatIndent = undefined, limit = 1e7 } = {}) {
  const loaded = new Map();
  let allocated = 0;
  const scope = {
    formatIndent,
    allocate(size) {
      allocated += Number(size);
      if (allocated > limit) throw new Error("over the limit");
    },
    awaited(key, start) {
      if (loaded.has(key)) return loaded.get(key);
      throw start().then((value) => loaded.set(key, value));
    },
  };
  for (;;) {
    try {
      return FORMAT_FUNCTIONS[name].call(args, scope);
    } catch (thrown) {
      if (!(thrown instanceof Promise)) throw thrown;
      await thrown;
    }
  }
}
