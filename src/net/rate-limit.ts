import type { HttpResponse } from "./message.js";

/** GitHub's words for a limit that comes without a time. */
const LIMIT_MESSAGE = /secondary rate limit|API rate limit|abuse detection/i;

/** Goes by the server's clock, since ours may be wrong. */
function timeUntil(moment: number, headers: Headers): number | undefined {
  const wait = moment - (Date.parse(headers.get("date") ?? "") || Date.now());
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

function retryAfterMs(headers: Headers): number | undefined {
  const value = headers.get("retry-after") ?? "";
  return /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : timeUntil(Date.parse(value), headers);
}

function resetMs(headers: Headers): number | undefined {
  const isUsedUp = headers.get("x-ratelimit-remaining") === "0";
  return isUsedUp ? timeUntil(Number(headers.get("x-ratelimit-reset") ?? Number.NaN) * 1000, headers) : undefined;
}

/** How long the server wants to be left alone. `unstatedMs` is for a rate limit that names no time. */
export function requestedPauseMs({ status, headers, body }: HttpResponse, unstatedMs: number): number | undefined {
  if (status !== 403 && status !== 429) return retryAfterMs(headers);
  const isLimit = headers.get("x-ratelimit-remaining") === "0" || LIMIT_MESSAGE.test(body.toString("utf8", 0, 1000));
  return retryAfterMs(headers) ?? resetMs(headers) ?? (isLimit ? unstatedMs : undefined);
}
