import type { GeneratedOrigin } from "../model/entry.js";
import { DotError } from "../model/errors.js";
import type { Path } from "../model/paths.js";

export type Fragment = { readonly target: Path } & Pick<GeneratedOrigin, "render" | "absorb">;

/** The fragments joined in the order given. */
export function concatOrigin(fragments: readonly Fragment[]): GeneratedOrigin {
  return {
    type: "generated",
    by: "concat",
    render: async () => Buffer.concat(await Promise.all(fragments.map((each) => each.render()))),
    async absorb() {
      throw new DotError("generated-line", "it is joined from fragments", "edit a fragment");
    },
  };
}
