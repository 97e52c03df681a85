import { setTimeout as sleep } from "node:timers/promises";
import { ClientError } from "./client.js";

/** How long one client may take over a server. */
export const SERVER_TIME_LIMIT_MS = 10 * 60_000;

const PAUSES_MS = [500, 2000, 5000, 10_000];

/** A busy server or a broken connection, in the three clients' words. A wrong URL, name or password is not here. */
const PASSING_FAULT = new RegExp(
  [
    "(returned error:|HTTP( Error| status)?|status) (408|429|5\\d\\d)",
    "connection (was )?(reset|closed|aborted)",
    "closed connection|closed unexpectedly|hung up unexpectedly|unexpected disconnect|unexpectedly closed",
    "timed out|early EOF|empty reply|RPC failed|truncated|stream ended unexpectedly|broken pipe",
    "temporary failure in name resolution",
  ].join("|"),
  "i",
);

/** Runs `attempt` again, after growing pauses, for as long as it fails in a way that may pass. */
export async function withRetries<T>(attempt: () => Promise<T>, onRetry?: (cause: string) => void): Promise<T> {
  for (const pause of PAUSES_MS) {
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof ClientError && PASSING_FAULT.test(error.message))) throw error;
      onRetry?.(error.message);
      await sleep(pause);
    }
  }
  return attempt();
}
