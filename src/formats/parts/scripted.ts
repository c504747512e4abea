import type { ManagedPart } from "./part.js";

/**
 * The wanted content was made from the target, and has kept what the script leaves alone. So it is
 * never in conflict with the target, and only an edit that the script would wholly take back is local.
 */
export const SCRIPTED: ManagedPart = {
  compare: (target, wanted, base) => ({
    actual: target,
    agreed: base?.bytes.equals(wanted) ? base.bytes : target,
    differing: [],
  }),
  change: (_target, _before, after) => after,
  fits: (target, before) => before?.equals(target) === true,
};
