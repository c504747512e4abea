import type { Rewritten } from "../../apps/app.js";
import type { TrackOptions } from "../../layouts/repo-editor.js";

/** A path as typed, with the options that are its alone. */
export interface TrackItem extends Pick<TrackOptions, "targets" | "ignore" | "method"> {
  readonly path: string;
  /** The path comes from a list, so refusing it does not stop the others. */
  readonly listed?: boolean | undefined;
  /** The name of the program whose place it is, if the user named that. */
  readonly app?: string | undefined;
  /** Set for a file that its program rewrites. */
  readonly rewritten?: Rewritten | undefined;
}
