import { once } from "node:events";
import { createServer } from "node:http";
import { describe, expect, it, onTestFinished } from "vitest";
import { HttpClient } from "../../src/net/http.js";
import { ERROR_PAGE, reply, serve } from "../support/sites.js";

const SECRET = "s3cret/+token";
const client = (options = {}) => new HttpClient({ backoffMs: 1, secrets: [SECRET], ...options });
const okServer = () => serve(() => reply(200, { ok: true }));
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

describe("retries", () => {
  it.each([reply(500), reply(502, ERROR_PAGE), reply(429), "drop"])("repeats a read after %j", async (fault) => {
    const server = await okServer();
    server.fail(/GET/, fault, { times: 2 });
    expect(await client().json({ url: server.url })).toEqual({ ok: true });
    expect(server.requests).toHaveLength(3);
  });

  it("doubles the pause, and stops after four attempts", async () => {
    const server = await serve(() => reply(500));
    const notes = [];
    const response = await client({ backoffMs: 20, onRetry: (note) => notes.push(note) }).send({ url: server.url });
    expect(response.status).toBe(500);
    expect(server.requests).toHaveLength(4);
    expect(server.requests[3].at - server.requests[2].at).toBeGreaterThanOrEqual(78);
    expect(notes).toEqual(Array(3).fill(`${server.url} answered 500; trying again in 1 s`));
  });

  it.each([400, 401, 403, 404, 422])("does not repeat after %i", async (status) => {
    const server = await serve(() => reply(status));
    expect((await client().send({ url: server.url })).status).toBe(status);
    expect(server.requests).toHaveLength(1);
  });

  it.each([429, 403, 503])("waits out the Retry-After of a %i, even for an upload", async (status) => {
    const server = await okServer();
    server.fail(/POST/, reply(status, "", { "retry-after": "0.2" }));
    await client().json({ url: server.url, method: "POST", body: new Blob(["zip"]) });
    const [first, second] = server.requests;
    expect(second.at - first.at).toBeGreaterThanOrEqual(198);
    expect(String(second.body)).toBe("zip");
  });

  it("gives up at once on a Retry-After that is far off", async () => {
    const later = new Date(Date.now() + 3_590_000).toUTCString();
    const server = await serve(() => reply(429, "", { "retry-after": later }));
    expect((await failure(client().json({ url: server.url }))).fix).toBe("The site asks for a pause of 60 minutes.");
    expect(server.requests).toHaveLength(1);
  });

  it.each([
    [reply(500), false],
    [reply(504), true],
    [reply(200, ERROR_PAGE), true],
    ["drop", true],
    ["hang", true],
  ])("sends an upload once, whatever %j", async (fault, mayHaveArrived) => {
    const server = await serve(() => fault);
    const patience = fault === "hang" ? 0.02 : 1;
    const error = await failure(client().json({ url: server.url, method: "POST", body: "zip", patience }));
    expect(error).toMatchObject({ name: "HttpError", mayHaveArrived });
    expect(server.requests).toHaveLength(1);
  });

  it("repeats an upload that never connected", async () => {
    const server = await okServer();
    await server.close();
    const notes = [];
    const sent = client({ onRetry: (note) => notes.push(note) }).send({ url: server.url, method: "POST" });
    expect(await failure(sent)).toMatchObject({
      mayHaveArrived: false,
      message: expect.stringMatching(/could not be reached/),
    });
    expect(notes).toHaveLength(3);
  });

  it("gives up on a server that never answers", async () => {
    const server = await serve(() => "hang");
    const error = await failure(client({ timeoutMs: 50 }).send({ url: server.url }));
    expect(error.message).toBe(`${server.url} did not answer within 0.05 s`);
  });
});

describe("rate limits", () => {
  it.each([403, 429])("waits after a %i until the reset, by the server's clock", async (status) => {
    const server = await okServer();
    const headers = { date: new Date(5000).toUTCString(), "x-ratelimit-remaining": "0", "x-ratelimit-reset": "6" };
    server.fail(/POST/, reply(status, "", headers));
    await client().json({ url: server.url, method: "POST" });
    expect(server.requests[1].at - server.requests[0].at).toBeGreaterThanOrEqual(998);
  });

  it("waits sixty usual pauses, and then longer, if no time is named", async () => {
    const headers = { "x-ratelimit-remaining": "12", "x-ratelimit-reset": "1" };
    const server = await serve(() => reply(403, { message: "You have exceeded a secondary rate limit" }, headers));
    const error = await failure(client().json({ url: server.url, method: "POST" }));
    expect(error.fix).toContain("rate limit");
    for (const [index, pause] of [60, 120, 240].entries()) {
      expect(server.requests[index + 1].at - server.requests[index].at).toBeGreaterThanOrEqual(pause - 2);
    }
  });

  it("takes no other 403 for one", async () => {
    const server = await serve(() => reply(403, "", { "x-ratelimit-remaining": "12", "x-ratelimit-reset": "1" }));
    await client().send({ url: server.url });
    expect(server.requests).toHaveLength(1);
  });
});

describe("an upload that cannot have arrived whole", () => {
  // More than the system's buffers take.
  const body = new Blob([Buffer.alloc(48 * 2 ** 20)]);

  it.each([
    ["a 500", (response) => response.writeHead(500, { "content-length": 0 }).flushHeaders()],
    ["a dropped connection", (response) => response.destroy()],
  ])("is sent again after %s", async (_, turnAway) => {
    let requests = 0;
    const server = createServer((request, response) => {
      requests += 1;
      if (requests === 1) turnAway(response);
      else request.resume().on("end", () => response.end("{}"));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    const { status } = await client().send({ url: `http://127.0.0.1:${server.address().port}`, method: "POST", body });
    expect([status, requests]).toEqual([200, 2]);
  });
});

describe("redirects", () => {
  const headers = { authorization: SECRET, "x-api-token": SECRET, cookie: SECRET, accept: "text/plain" };

  it("keeps credentials on the same origin", async () => {
    const server = await okServer();
    server.fail(/old/, reply(307, "", { location: "/new" }));
    await client().json({ url: `${server.url}/old`, method: "POST", headers, body: "zip" });
    expect(server.requests[1]).toMatchObject({ route: "POST /new", headers, body: Buffer.from("zip") });
  });

  it("leaves them behind for good on the way to another", async () => {
    const home = await okServer();
    const other = await serve(() => reply(302, "", { location: `${home.url}/back` }));
    home.fail(/start/, reply(302, "", { location: other.url }));
    await client().json({ url: `${home.url}/start`, headers });
    for (const request of [other.requests[0], home.requests[1]]) {
      expect(JSON.stringify(request.headers)).not.toContain(SECRET);
      expect(request.headers.accept).toBe("text/plain");
    }
  });

  it.each([302, 307])("sends no body to another origin after a %i", async (status) => {
    const other = await okServer();
    const home = await serve(() => reply(status, "", { location: `${other.url}/login?signature=1` }));
    const error = await failure(client().json({ url: home.url, method: "POST", body: SECRET }));
    expect(error.message).toBe(`${home.url} answered ${status}: a redirect to ${other.url}/login`);
    expect(other.requests).toEqual([]);
  });

  it("leaves a loop", async () => {
    const server = await serve(() => reply(302, "", { location: "/again" }));
    expect((await client().send({ url: server.url })).status).toBe(302);
    expect(server.requests).toHaveLength(6);
  });
});

describe("messages", () => {
  it.each([SECRET, encodeURIComponent(SECRET), SECRET.replace("/", "\\/"), `${"x".repeat(293)} ${SECRET}`])(
    "blank out a token that the server repeats (%#)",
    async (echo) => {
      const server = await serve(() => reply(401, echo));
      const { message } = await failure(client().json({ url: server.url }));
      expect(message).toMatch(/\*\*\*$/);
      expect(message).not.toContain("s3c");
    },
  );

  it("blank out a token that cannot be a header", async () => {
    const server = await okServer();
    const token = "first\nsecond";
    const error = await failure(client({ secrets: [token] }).send({ url: server.url, headers: { token } }));
    expect(error.message).toMatch(/could not be used: .*\*\*\*/);
    expect(error.mayHaveArrived).toBe(false);
  });

  it("name a web page by its title, and hold no control characters", async () => {
    const server = await serve(() => reply(400, "one\n::error::two\x1b[2J"));
    server.fail(/GET/, reply(403, ERROR_PAGE));
    expect((await failure(client().json({ url: server.url }))).message).toMatch(
      /403: a web page titled "Just a moment"$/,
    );
    expect((await failure(client().json({ url: server.url }))).message).toMatch(/400: one ::error::two \[2J$/);
  });
});
