import type { Context } from "../../engine/context.js";
import { detectClonedLedger } from "../../engine/hosts/identity.js";
import { type HostSummary, hostSummaries } from "../../engine/hosts/summaries.js";

export function listHosts(context: Context): Promise<HostSummary[]> {
  detectClonedLedger(context);
  return hostSummaries(context);
}
