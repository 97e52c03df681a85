import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";

export function reply(status, body = "", headers = {}) {
  return { status, body: typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body), headers };
}

/**
 * Starts a server that lasts as long as the test. `fail(pattern, fault)` makes the next requests whose "METHOD /path"
 * matches get a fault instead: a reply, "drop" or "hang". With `after`, the server does the work first.
 * A function in place of a fault is awaited, and the request is then served as usual.
 */
export async function serve(handle) {
  const requests = [];
  const faults = [];
  const server = createServer(async (incoming, outgoing) => {
    const url = new URL(incoming.url, origin);
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    const request = {
      route: `${incoming.method} ${url.pathname}`,
      url,
      headers: incoming.headers,
      body,
      at: Date.now(),
    };
    requests.push(request);
    const fault = faults.find(({ pattern, times }) => times > 0 && pattern.test(request.route));
    if (fault) fault.times -= 1;
    const interlude = typeof fault?.fault === "function" ? fault.fault : undefined;
    await interlude?.();
    const handled = !fault || fault.after || interlude ? await handle(request) : undefined;
    const answer = (interlude ? undefined : fault?.fault) ?? handled ?? reply(404, { message: "Not Found" });
    if (answer === "drop") incoming.socket.destroy();
    else if (answer !== "hang") outgoing.writeHead(answer.status, answer.headers).end(answer.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${server.address().port}`;
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  onTestFinished(close);
  return {
    url: origin,
    requests,
    close,
    count: (pattern) => requests.filter(({ route }) => pattern.test(route)).length,
    fail: (pattern, fault, { times = 1, after = false } = {}) => faults.push({ pattern, fault, times, after }),
    recover: () => faults.splice(0),
  };
}
