import { once } from "node:events";
import { type IncomingMessage, request } from "node:http";
import { connect as connectTcp, isIP, type Socket } from "node:net";
import { connect as connectTls } from "node:tls";
import { hostOf, type ProxyServer, portOf } from "./proxy.js";

/** A proxy would not open a tunnel. */
export class TunnelRefused extends Error {
  constructor(readonly status: number) {
    super(`the proxy answered ${status}`);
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
  const headers = { ...proxy.headers, host: path, connection: "keep-alive" };
  const asked = request({ method: "CONNECT", path, headers, createConnection: () => socket });
  try {
    asked.on("error", () => {}).end();
    const [{ statusCode = 0 }] = (await once(asked, "connect", { signal })) as [IncomingMessage];
    if (statusCode >= 300) throw new TunnelRefused(statusCode);
  } catch (error) {
    socket.destroy();
    throw error;
  }
}

/** A connection for one request to the URL. With a proxy, HTTPS goes through a tunnel and HTTP to the proxy itself. */
export async function connect(url: URL, proxy: ProxyServer | undefined, signal: AbortSignal): Promise<Socket> {
  const socket = await connectDirectly(proxy?.url ?? url, signal);
  if (!proxy || url.protocol !== "https:") return socket;
  await openTunnel(socket, url, proxy, signal);
  return secured(socket, url, signal);
}
