// Not built on fetch, which knows no proxy and gives up after 300 s without a reply, however long the upload.
import { once } from "node:events";
import { type IncomingMessage, request as startRequest } from "node:http";
import type { Socket } from "node:net";
import manifest from "../../package.json" with { type: "json" };
import { errorCode } from "../errors.js";
import { mebibytes } from "../limits.js";
import { connect, isRelayed, TunnelRefused } from "./connect.js";
import { HttpError, type HttpRequest, type HttpResponse, placeOf } from "./message.js";
import { type ProxyServer, proxyFor, proxyHeaders } from "./proxy.js";

const REPLY_BYTES = 64 * 2 ** 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;
const UNTRUSTED = /CERT|SELF_SIGNED|UNABLE_TO_VERIFY|WRONG_VERSION_NUMBER/;

/** One request on one connection. It keeps track of how far it came, which decides whether it may be repeated. */
class Exchange {
  private readonly url: URL;
  private readonly proxy: ProxyServer | undefined;
  private socket: Socket | undefined;
  private sentWhole = false;

  constructor(
    private readonly request: HttpRequest,
    private readonly timeoutMs: number,
  ) {
    this.url = new URL(request.url);
    this.proxy = proxyFor(this.url);
  }

  async run(): Promise<HttpResponse> {
    const { headers, body } = await this.encode();
    const limitMs = Math.min(Math.ceil(this.timeoutMs * (this.request.patience ?? 1)), LONGEST_TIMER_MS);
    const connectLimitMs = Math.min(Math.ceil(this.timeoutMs), limitMs);
    const [signal, connectSignal] = [AbortSignal.timeout(limitMs), AbortSignal.timeout(connectLimitMs)];
    try {
      this.socket = await connect(this.url, this.proxy, connectSignal);
      const reply = await this.send(this.socket, headers, body, signal);
      return {
        url: this.request.url,
        status: reply.statusCode ?? 0,
        headers: headersOf(reply),
        body: await bodyOf(reply),
        early: !this.sentWhole,
      };
    } catch (error) {
      const [timer, waitedMs] = this.socket ? [signal, limitMs] : [connectSignal, connectLimitMs];
      throw timer.aborted ? this.fault(`did not answer within ${waitedMs / 1000} s`, true) : this.explain(error);
    } finally {
      this.socket?.destroy();
    }
  }

  private async encode(): Promise<{ headers: Record<string, string>; body: Buffer }> {
    const { body: given, headers: own } = this.request;
    try {
      const usual = { accept: "*/*", "user-agent": `addonsmith/${manifest.version}`, host: this.url.host };
      const encoded = new Response(given, { headers: own ?? {} });
      const body = Buffer.from(await encoded.arrayBuffer());
      if (given !== undefined) encoded.headers.set("content-length", String(body.length));
      return { headers: { ...usual, ...Object.fromEntries(encoded.headers) }, body };
    } catch (error) {
      throw this.explain(error);
    }
  }

  private async send(
    socket: Socket,
    headers: Record<string, string>,
    body: Buffer,
    signal: AbortSignal,
  ): Promise<IncomingMessage> {
    const { origin, pathname, search } = this.url;
    const relay = this.proxy && isRelayed(this.url, this.proxy) ? this.proxy : undefined;
    const outgoing = startRequest({
      method: this.request.method ?? "GET",
      path: `${relay ? origin : ""}${pathname}${search}`,
      headers: { ...headers, ...(relay && proxyHeaders(relay)) },
      createConnection: () => socket,
      signal,
    });
    // An error after the reply has begun is raised by reading its body.
    outgoing.on("error", () => {});
    const finish = (error?: Error | null): void => {
      if (error || socket.destroyed) return;
      this.sentWhole = true;
      outgoing.end(body.subarray(-1));
    };
    // The last byte waits for the others: until it goes, the server cannot have acted on the request.
    if (body.length > 1) outgoing.write(body.subarray(0, -1), finish);
    else finish();
    const [reply] = (await once(outgoing, "response")) as [IncomingMessage];
    return reply;
  }

  private explain(error: unknown): HttpError {
    if (error instanceof TunnelRefused) {
      const fix =
        error.reason === "credentials"
          ? `Give its user and password: ${this.proxy?.url.protocol}//user:password@host:port`
          : undefined;
      return this.fault(`could not be reached: ${error.message}`, error.reason === "transient", fix);
    }
    const code = errorCode(error);
    if (code === undefined || error instanceof TypeError) {
      return this.fault(`could not be used: ${(error as Error).message}`, false);
    }
    if (UNTRUSTED.test(code)) {
      const fix = "If your network signs with its own certificate, name that file in NODE_EXTRA_CA_CERTS.";
      return this.fault(`has no trusted secure connection (${code})`, false, fix);
    }
    return this.fault(`${this.socket ? "dropped the connection" : "could not be reached"} (${code})`, true);
  }

  private fault(problem: string, transient: boolean, fix?: string): HttpError {
    const route = this.proxy ? ` (through the proxy ${this.proxy.url.host})` : "";
    return new HttpError(`${placeOf(this.request.url)}${route} ${problem}`, this.sentWhole, transient, fix);
  }
}

function headersOf({ headersDistinct }: IncomingMessage): Headers {
  return new Headers(Object.entries(headersDistinct).flatMap(([name, values = []]) => values.map((v) => [name, v])));
}

async function bodyOf(reply: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of reply as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > REPLY_BYTES) throw new RangeError(`the reply is over ${mebibytes(REPLY_BYTES)}`);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** Sends a request once, and follows no redirect. Throws an HttpError, not yet redacted, if no reply comes. */
export function exchange(request: HttpRequest, timeoutMs: number): Promise<HttpResponse> {
  return new Exchange(request, timeoutMs).run();
}
