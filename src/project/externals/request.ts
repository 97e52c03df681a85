import { removeSync } from "fs-extra/esm";
import { runForText } from "../programs/client.js";
import { SERVER_TIME_LIMIT_MS, withRetries } from "../programs/retry.js";
import type { Snapshot } from "./cache.js";
import type { Source } from "./source.js";

/** A source whose server has to be asked. */
export interface Request {
  readonly source: Source;
  /** To be returned if it proves to be current. */
  readonly cached: Snapshot | undefined;
  readonly report: (progress: string) => void;
  readonly warn: (message: string) => void;
}

export const NO_TAGS = "has no tag for `latest` to pick, so its newest commit is used";

/** Runs the source's client against its server, with retries. Each attempt starts without the folder `creates`. */
export function contact(request: Request, args: readonly string[], cwd: string, creates?: string): Promise<string> {
  return withRetries(
    () => {
      if (creates !== undefined) removeSync(creates);
      return runForText(request.source.kind, args, { cwd, timeLimitMs: SERVER_TIME_LIMIT_MS });
    },
    (cause) => request.report(`trying again after: ${cause}`),
  );
}

/** Whether `name` is the start of the hash. */
export function abbreviates(name: string, hash: string): boolean {
  return name.length >= 4 && hash.startsWith(name.toLowerCase());
}
