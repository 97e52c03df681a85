import { InputError } from "../errors.js";

export interface HttpRequest {
  readonly url: string;
  /** Default GET. */
  readonly method?: "GET" | "POST" | "PATCH" | "DELETE";
  /** Only `accept` follows a redirect to another origin. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string | Blob | URLSearchParams | FormData;
  /** Whether it is harmless for the server to get this twice. Default: true unless the method is POST. */
  readonly repeatable?: boolean;
  /** Multiplies the time limit, for a large body. */
  readonly patience?: number;
}

export interface HttpResponse {
  /** Where the reply came from, after redirects. */
  readonly url: string;
  readonly status: number;
  readonly headers: Headers;
  readonly body: Buffer;
  /** The server answered before it had the whole request, whose end was then never sent. */
  readonly early: boolean;
}

export class HttpError extends InputError {
  override readonly name: string = "HttpError";

  constructor(
    message: string,
    /** Nobody can tell whether the server acted on the request. */
    readonly mayHaveArrived: boolean,
    /** Another attempt could go better. */
    readonly transient: boolean,
    fix?: string,
  ) {
    super(message, { fix });
  }
}

/** Queries are left out of messages, because a redirect's may hold a signature. */
export function placeOf(url: string): string {
  return url.replace(/[?#].*/s, "");
}
