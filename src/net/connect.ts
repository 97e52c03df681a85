import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { connect as connectTcp, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import { hostOf, isSocks, type ProxyServer, portOf, proxyHeaders } from "./proxy.js";

/** A proxy would not open a tunnel. */
export class TunnelRefused extends Error {
  constructor(
    message: string,
    readonly reason: "credentials" | "transient" | "other",
  ) {
    super(message);
  }
}

async function whenReady(socket: Socket, event: string, signal: AbortSignal): Promise<Socket> {
  // Whoever waits on the socket hears of its errors; one that comes between two waits must not end the process.
  socket.on("error", () => {});
  try {
    await once(socket, event, { signal });
    return socket;
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

async function secured(socket: Socket, url: URL, signal: AbortSignal): Promise<Socket> {
  if (url.protocol !== "https:") return socket;
  const host = hostOf(url);
  return whenReady(connectTls({ socket, host, ...(!isIP(host) && { servername: host }) }), "secureConnect", signal);
}

async function connectDirectly(url: URL, signal: AbortSignal): Promise<Socket> {
  const socket = connectTcp({ host: hostOf(url), port: portOf(url), noDelay: true, keepAlive: true });
  return secured(await whenReady(socket, "connect", signal), url, signal);
}

async function openTunnel(socket: Socket, url: URL, proxy: ProxyServer, signal: AbortSignal): Promise<void> {
  const path = `${url.hostname}:${portOf(url)}`;
  const headers = { ...proxyHeaders(proxy), host: path, connection: "keep-alive" };
  const asked = request({ method: "CONNECT", path, headers, createConnection: () => socket });
  try {
    asked.on("error", () => {}).end();
    const [{ statusCode = 0 }] = (await once(asked, "connect", { signal })) as [IncomingMessage];
    if (statusCode === 407) throw new TunnelRefused("the proxy answered 407", "credentials");
    if (statusCode >= 300)
      throw new TunnelRefused(`the proxy answered ${statusCode}`, statusCode >= 500 ? "transient" : "other");
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

function socksRefusal({ message }: Error): TunnelRefused {
  if (/auth/i.test(message)) return new TunnelRefused("the proxy did not accept the user and password", "credentials");
  const isTransient = /closed|unreachable|refused|expired|failure|timed out|ECONN/i.test(message);
  return new TunnelRefused(message, isTransient ? "transient" : "other");
}

/** The proxy resolves the site's name, unless it speaks only SOCKS 4, which takes addresses. */
async function openSocksTunnel(socket: Socket, url: URL, proxy: ProxyServer, signal: AbortSignal): Promise<void> {
  const giveUp = (): void => void socket.destroy();
  signal.addEventListener("abort", giveUp);
  try {
    const { SocksClient } = await import("socks");
    const { url: address, user: userId, password } = proxy;
    const host = address.protocol === "socks4:" ? (await lookup(hostOf(url), 4)).address : hostOf(url);
    const type = address.protocol.startsWith("socks4") ? 4 : 5;
    await SocksClient.createConnection({
      command: "connect",
      proxy: { host: hostOf(address), port: portOf(address), type, userId, password },
      destination: { host, port: portOf(url) },
      existing_socket: socket,
    }).catch((error: Error) => Promise.reject(socksRefusal(error)));
  } catch (error) {
    socket.destroy();
    throw error;
  } finally {
    signal.removeEventListener("abort", giveUp);
  }
}

/** Whether a request is sent to the proxy itself, as plain HTTP is to an HTTP proxy. Any other takes a tunnel. */
export function isRelayed(url: URL, proxy: ProxyServer): boolean {
  return url.protocol === "http:" && !isSocks(proxy.url);
}

/** A connection for one request to the URL. */
export async function connect(url: URL, proxy: ProxyServer | undefined, signal: AbortSignal): Promise<Socket> {
  const socket = await connectDirectly(proxy?.url ?? url, signal);
  if (!proxy || isRelayed(url, proxy)) return socket;
  await (isSocks(proxy.url) ? openSocksTunnel : openTunnel)(socket, url, proxy, signal);
  return secured(socket, url, signal);
}
