import type { Path } from "../../model/paths.js";
import { perRun } from "../../system/process-context.js";

/** What the running command may do about keys, beyond reading those that have no passphrase. */
export interface KeyAccess {
  /** Asks for the passphrase of a key's file. Undefined where there is no terminal. */
  readonly ask: ((path: Path, isRetry: boolean) => Promise<string>) | undefined;
  /** Runs a step that may wait for the user, so that no other dot waits too. */
  waitFor<T>(step: () => Promise<T>): Promise<T>;
  /** Writes the identity that was just generated. Undefined if the command makes no key to show. */
  readonly saveIdentity: (() => Promise<void>) | undefined;
}

/** Empty unless the command allows more, so code that only looks never asks and never writes. */
export const keyAccess = perRun((): { current?: KeyAccess | undefined } => ({}));
