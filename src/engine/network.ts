import type { Network } from "../model/network.js";

/** Few runs use the network, so its code is loaded late. */
export async function loadNetwork(): Promise<Network> {
  return (await import("../downloads/http/network.js")).network;
}
