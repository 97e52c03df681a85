import { setTimeout as sleep } from "node:timers/promises";
import { exchange } from "./exchange.js";
import { HttpError, type HttpRequest, type HttpResponse, placeOf } from "./message.js";
import { requestedPauseMs } from "./rate-limit.js";
import { redact, summaryOf } from "./reply.js";

export { HttpError, type HttpRequest, type HttpResponse };

export interface HttpOptions {
  /** Blanked out of every message. */
  readonly secrets?: readonly (string | undefined)[];
  /** For one attempt, from connecting to the reply's last byte. Default 30 s. */
  readonly timeoutMs?: number | undefined;
  /** The first pause between attempts; each later one is twice as long. Default 1 s. */
  readonly backoffMs?: number | undefined;
  readonly onRetry?: ((message: string) => void) | undefined;
}

export const ATTEMPTS = 4;
const REDIRECTS = 5;
const LONGEST_WAIT_MS = 120_000;
/** A rate limit that names no time is waited out for this many usual pauses: a minute, at first. */
const RATE_LIMIT_PAUSES = 60;

/** A proxy's word that it lost touch with the server, which may have finished the work. */
const isGatewayFault = (status: number): boolean => status === 502 || status === 504 || status >= 520;

function adviceToWait(waitMs: number): string {
  if (waitMs > LONGEST_WAIT_MS) return `The site asks for a pause of ${Math.ceil(waitMs / 60_000)} minutes.`;
  return "The site's rate limit was reached. Try again in a few minutes.";
}

function redirected(request: HttpRequest, response: HttpResponse): HttpRequest | undefined {
  const location = response.headers.get("location");
  if (location === null || !URL.canParse(location, request.url)) return undefined;
  const from = new URL(request.url);
  const to = new URL(location, from);
  if (to.protocol !== "https:" && to.protocol !== from.protocol) return undefined;
  const isRead = (request.method ?? "GET") === "GET";
  if (!(isRead ? [301, 302, 303, 307, 308] : [307, 308]).includes(response.status)) return undefined;
  if (to.origin === from.origin) return { ...request, url: to.href };
  // A body can hold a password too, so only reads go to another origin.
  return isRead
    ? { ...request, url: to.href, headers: { accept: new Headers(request.headers).get("accept") ?? "*/*" } }
    : undefined;
}

export class HttpClient {
  constructor(private readonly options: HttpOptions = {}) {}

  /** Resolves to the last reply whatever its status, and throws HttpError if there was none. */
  async send(request: HttpRequest): Promise<HttpResponse> {
    const repeatable = request.repeatable ?? request.method !== "POST";
    for (let attempt = 1; ; attempt += 1) {
      let response: HttpResponse;
      try {
        response = await this.follow(request);
      } catch (error) {
        const safe = error instanceof HttpError && error.transient && (repeatable || !error.mayHaveArrived);
        if (!safe || attempt === ATTEMPTS) throw error;
        await this.backOff(attempt, error);
        continue;
      }
      const { status, early } = response;
      const wait = this.requestedPause(response, attempt);
      // The server turned the request away unread, and asks for it later. GitHub's rate limits use 403 for this.
      const asksToComeBack = status === 429 || ([403, 503].includes(status) && wait !== undefined);
      const safe = asksToComeBack || (status >= 500 && (repeatable || early));
      if (!safe || attempt === ATTEMPTS || (wait ?? 0) > LONGEST_WAIT_MS) return response;
      await this.backOff(attempt, this.refusal(response), wait);
    }
  }

  /** Sends a request whose reply must be JSON with a 2xx status. */
  async json(request: HttpRequest): Promise<unknown> {
    return this.jsonOf(await this.send(request));
  }

  jsonOf(response: HttpResponse): unknown {
    if (response.status >= 300) throw this.refusal(response);
    try {
      return JSON.parse(new TextDecoder().decode(response.body));
    } catch {
      throw this.refusal(response);
    }
  }

  /** The error for a reply that is not the one wanted. */
  refusal(response: HttpResponse, fix?: string): HttpError {
    const { status } = response;
    const wait = this.requestedPause(response, 1);
    const summary = summaryOf(response, this.options.secrets ?? []);
    const isLimited = wait !== undefined && (wait > LONGEST_WAIT_MS || status === 403 || status === 429);
    return new HttpError(
      this.redact(`${placeOf(response.url)} answered ${status}${summary ? `: ${summary}` : ""}`),
      status < 300 || (isGatewayFault(status) && !response.early),
      status >= 500 && wait === undefined,
      isLimited ? adviceToWait(wait) : fix,
    );
  }

  /** Pauses after a failed attempt. For callers that must look before they send again. */
  async backOff(attempt: number, cause: HttpError, waitMs?: number): Promise<void> {
    const pause = waitMs ?? this.usualPause(attempt);
    this.options.onRetry?.(`${cause.message}; trying again in ${Math.ceil(pause / 1000)} s`);
    await sleep(pause);
  }

  redact(text: string): string {
    return redact(text, this.options.secrets ?? []);
  }

  private usualPause(attempt: number): number {
    return (this.options.backoffMs ?? 1000) * 2 ** (attempt - 1);
  }

  private requestedPause(response: HttpResponse, attempt: number): number | undefined {
    return requestedPauseMs(response, RATE_LIMIT_PAUSES * this.usualPause(attempt));
  }

  private async follow(first: HttpRequest): Promise<HttpResponse> {
    let request = first;
    for (let hop = 0; ; hop += 1) {
      const response = await this.exchange(request);
      const next = hop < REDIRECTS ? redirected(request, response) : undefined;
      if (!next) return response;
      request = next;
    }
  }

  private async exchange(request: HttpRequest): Promise<HttpResponse> {
    try {
      return await exchange(request, this.options.timeoutMs ?? 30_000);
    } catch (error) {
      if (!(error instanceof HttpError)) throw error;
      throw new HttpError(this.redact(error.message), error.mayHaveArrived, error.transient, error.fix);
    }
  }
}
