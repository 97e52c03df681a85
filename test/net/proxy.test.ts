import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, request as forward } from "node:http";
import { connect, createServer as createTcpServer } from "node:net";
import { join } from "node:path";
import { pipeline } from "node:stream";
import { createServer as createTlsServer } from "node:tls";
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from "vitest";
import { HttpClient } from "../../src/net/http.js";
import { proxyFor } from "../../src/net/proxy.js";
import { build, bytesOf } from "../publish/build.js";
import { addonsmith, isInstalled } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { reply, type Sites, serve, startSites, TOKENS } from "../support/sites.js";

afterEach(() => vi.unstubAllEnvs());

const setEnvironment = (variables) => {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
};
const splice = (a, b) => pipeline(a, b, a, () => {});

async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

/** Wants the user "me" and the password "p@ss", and reaches only loopback. */
async function startProxy() {
  const seen = [];
  const admits = ({ method, url, headers }) => {
    seen.push({ line: `${method} ${url}`, headers });
    return headers["proxy-authorization"] === `Basic ${btoa("me:p@ss")}`;
  };
  const server = createServer((request, response) => {
    if (!admits(request)) return response.writeHead(407).end();
    const { port, pathname: path } = new URL(request.url);
    const options = { host: "127.0.0.1", port, path, method: request.method, agent: false };
    return request.pipe(forward(options, (answer) => answer.pipe(response)));
  }).on("connect", (request, socket) => {
    if (!admits(request)) return socket.end("HTTP/1.1 407 Who\r\n\r\n");
    socket.write("HTTP/1.1 200 OK\r\n\r\n");
    return splice(socket, connect(Number(request.url.split(":")[1]), "127.0.0.1"));
  });
  const address = await listen(server);
  return { seen, address, url: `http://me:p%40ss@${address}` };
}

/** SOCKS 4, 4a and 5. Version 5 wants the user "me" and the password "p@ss". It reaches only loopback. */
async function startSocksProxy() {
  const seen = [];
  async function serveOne(socket) {
    const answer = async (...bytes) => {
      socket.write(Buffer.from(bytes));
      return (await once(socket, "data"))[0];
    };
    const admit = (host, port, granted) => {
      seen.push(`${host}:${port}`);
      socket.write(Buffer.from(granted));
      splice(socket, connect(port, "127.0.0.1"));
    };
    const [hello] = await once(socket, "data");
    if (hello[0] === 4) {
      const name = String(hello.subarray(8)).split("\0")[1];
      return admit(name || hello.subarray(4, 8).join("."), hello.readUInt16BE(2), [0, 90, 0, 0, 0, 0, 0, 0]);
    }
    if (!hello.subarray(2).includes(2)) return socket.end(Buffer.from([5, 255]));
    if (String(await answer(5, 2)) !== "\x01\x02me\x04p@ss") return socket.end(Buffer.from([1, 1]));
    const wanted = await answer(1, 0);
    const host = wanted[3] === 3 ? wanted.subarray(5, -2) : wanted.subarray(4, -2).join(".");
    return admit(host, wanted.readUInt16BE(wanted.length - 2), [5, 0, 0, 1, 0, 0, 0, 0, 0, 0]);
  }
  return { seen, address: await listen(createTcpServer((socket) => serveOne(socket).catch(() => {}))) };
}

describe("the choice of a proxy", () => {
  it.each([
    ["*", "https://a.invalid", true],
    ["b.invalid, A.invalid", "https://api.a.invalid", true],
    [".a.invalid", "https://a.invalid", true],
    ["*.a.invalid", "https://api.a.invalid", true],
    ["a.invalid", "https://data.invalid", false],
    ["a.invalid:443", "https://a.invalid", true],
    ["a.invalid:444", "https://a.invalid", false],
    ["127.0.0.0/8", "https://127.0.0.2", true],
    ["127.0.0.1,0.0.2,127.0.0.0/99", "https://127.0.0.2", false],
    ["::1", "https://[::1]:8", true],
  ])("with NO_PROXY=%s, %s goes direct: %s", (NO_PROXY, url, direct) => {
    setEnvironment({ HTTPS_PROXY: "127.0.0.1:1", NO_PROXY });
    expect(proxyFor(new URL(url)) === undefined).toBe(direct);
  });

  it.each([
    [{ HTTP_PROXY: "127.0.0.1:1" }, undefined],
    [{ HTTPS_PROXY: "127.0.0.1:1", https_proxy: "127.0.0.1:2" }, "2"],
    [{ ALL_PROXY: "http://127.0.0.1:3" }, "3"],
    [{ ALL_PROXY: "socks5://127.0.0.1:4" }, "4"],
  ])("with %j is on port %s", (variables, port) => {
    setEnvironment(variables);
    expect(proxyFor(new URL("https://a.invalid"))?.url.port).toBe(port);
  });
});

it("sends plain HTTP by way of the proxy", async () => {
  const [proxy, server] = [await startProxy(), await serve(({ body }) => reply(200, { got: String(body) }))];
  vi.stubEnv("http_proxy", proxy.url);
  expect(await new HttpClient().json({ url: `${server.url}/a`, method: "POST", body: "zip" })).toEqual({ got: "zip" });
  expect(proxy.seen.map(({ line }) => line)).toEqual([`POST ${server.url}/a`]);
});

describe("a SOCKS proxy", () => {
  it.each([
    ["socks5://me:p%40ss@", "localhost"],
    ["SOCKS5H://me:p%40ss@", "localhost"],
    ["socks://me:p%40ss@", "localhost"],
    ["socks4a://", "localhost"],
    ["socks4://", "127.0.0.1"],
  ])("at %s is asked for %s", async (start, host) => {
    const [proxy, server] = [await startSocksProxy(), await serve(({ body }) => reply(200, { got: String(body) }))];
    const { port } = new URL(server.url);
    vi.stubEnv("ALL_PROXY", start + proxy.address);
    const got = await new HttpClient().json({ url: `http://localhost:${port}/a`, method: "POST", body: "zip" });
    expect([got, proxy.seen]).toEqual([{ got: "zip" }, [`${host}:${port}`]]);
    expect(server.requests[0].headers).not.toHaveProperty("proxy-authorization");
  });

  it.each(["", "me:hunter2@"])("that refuses the credentials '%s' is named, without them", async (credentials) => {
    const [proxy, server] = [await startSocksProxy(), await serve(() => reply(200, {}))];
    vi.stubEnv("HTTP_PROXY", `socks5://${credentials}${proxy.address}`);
    const error = await new HttpClient().json({ url: server.url }).catch((thrown) => thrown);
    expect(error.message).toBe(
      `${server.url} (through the proxy ${proxy.address}) could not be reached: the proxy did not accept the user and password`,
    );
    expect([error.fix, server.requests]).toEqual([expect.stringContaining("socks5://user:password@"), []]);
  });

  it("that never answers is given up", async () => {
    const server = await serve(() => reply(200, {}));
    vi.stubEnv("HTTP_PROXY", `socks5://${await listen(createTcpServer((socket) => socket.resume()))}`);
    const client = new HttpClient({ timeoutMs: 100, backoffMs: 1 });
    await expect(client.json({ url: server.url })).rejects.toThrow("did not answer within 0.1 s");
  });
});

describe.skipIf(!isInstalled("openssl", "version"))("an upload over HTTPS (needs openssl)", () => {
  let sites: Sites;
  let proxy: Awaited<ReturnType<typeof startProxy>>;
  let secure: string;
  let publish: (env: object) => ReturnType<typeof addonsmith>;
  beforeEach(async () => {
    const cwd = scratch();
    const subject = "-subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert ${subject}`;
    execFileSync("openssl", command.split(" "), { cwd, stdio: "ignore" });
    const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
    [sites, proxy] = [await startSites(), await startProxy()];
    const toWago = (socket) => splice(socket, connect(Number(new URL(sites.wago.url).port), "127.0.0.1"));
    secure = await listen(createTlsServer({ key, cert }, toWago));
    build({ folder: join(cwd, ".release") });
    const usual = { ...sites.env, ADDONSMITH_WAGO_URL: `https://${secure}`, NODE_EXTRA_CA_CERTS: join(cwd, "cert") };
    publish = (env) =>
      addonsmith(["publish", "--skip=curseforge,wowinterface,github"], { cwd, env: { ...usual, ...env } });
  });

  it("goes through a tunnel, where neither side sees the other's secret", async () => {
    expect((await publish({ HTTPS_PROXY: proxy.url })).status).toBe(0);
    expect(sites.wago.uploads).toMatchObject([{ zip: bytesOf("Addon-v1.0.zip") }]);
    expect(proxy.seen.map(({ line }) => line)).toEqual(Array(2).fill(`CONNECT ${secure}`));
    expect(JSON.stringify(proxy.seen)).not.toContain(TOKENS.WAGO_API_TOKEN);
    expect(sites.wago.requests[1].headers).not.toHaveProperty("proxy-authorization");
  });

  it("goes through a SOCKS proxy", async () => {
    const socks = await startSocksProxy();
    expect((await publish({ HTTPS_PROXY: `socks5://me:p%40ss@${socks.address}` })).status).toBe(0);
    expect([sites.wago.uploads, socks.seen]).toMatchObject([[{ zip: bytesOf("Addon-v1.0.zip") }], [secure, secure]]);
  });

  it("goes direct with NO_PROXY", async () => {
    const { status } = await publish({ HTTPS_PROXY: proxy.url, NO_PROXY: "127.0.0.1" });
    expect([status, sites.wago.uploads.length, proxy.seen]).toEqual([0, 1, []]);
  });

  it.each([
    [
      () => ({ HTTPS_PROXY: `me:hunter2@${proxy.address}` }),
      /through the proxy 127.*answered 407\n.*user and password/,
    ],
    [() => ({ HTTPS_PROXY: `ftp://me:hunter2@${proxy.address}` }), /HTTPS_PROXY is not the address of an HTTP/],
    [() => ({ HTTPS_PROXY: proxy.url, NODE_EXTRA_CA_CERTS: "" }), /no trusted secure connection/],
    [() => ({ ADDONSMITH_WAGO_URL: `https://${secure.replace("127.0.0.1", "localhost")}` }), /ALTNAME_INVALID/],
  ])("is refused with a reason (%#)", async (variables, reason) => {
    const { status, stderr } = await publish(variables());
    expect(stderr).toMatch(reason);
    expect(stderr).not.toContain("hunter2");
    expect([status, sites.wago.requests]).toEqual([1, []]);
  });
});
