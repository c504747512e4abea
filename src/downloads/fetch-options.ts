import type { Pin } from "../model/download.js";

export interface FetchOptions {
  readonly pin?: Pin | undefined;
  /** Gets the bytes received so far, and their total if the server has told it. */
  readonly onProgress?: (bytes: number, total: number | undefined) => void;
}
