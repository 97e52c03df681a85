import { BlockList, isIP } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import { InputError } from "../errors.js";

export interface ProxyServer {
  /** Without credentials, so it can be shown. */
  readonly url: URL;
  /** Empty if it has none. */
  readonly user: string;
  readonly password: string;
}

export const isSocks = ({ protocol }: URL): boolean => protocol.startsWith("socks");

/** An IPv6 address loses its brackets. */
export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

export function portOf(url: URL): number {
  if (url.port === "" && isSocks(url)) return 1080;
  return Number(url.port || (url.protocol === "https:" ? 443 : 80));
}

/** As with curl, the name in lower case wins. */
function variable(name: string): string | undefined {
  return process.env[name.toLowerCase()]?.trim() || process.env[name]?.trim() || undefined;
}

function isInSubnet(host: string, address: string, bits: string | undefined): boolean {
  const [family, allBits] = isIP(address) === 6 ? (["ipv6", 128] as const) : (["ipv4", 32] as const);
  if (isIP(host) !== isIP(address) || !(Number(bits ?? allBits) <= allBits)) return false;
  const subnet = new BlockList();
  subnet.addSubnet(address, Number(bits ?? allBits), family);
  return subnet.check(host, family);
}

/** An entry of NO_PROXY is `*`, a domain with its subdomains, an address or a CIDR block. It may name a port. */
function covers(entry: string, target: URL): boolean {
  if (entry === "*") return true;
  const [, name = entry, port] = /^\[(.+)\](?::(\d+))?$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (port !== undefined && Number(port) !== portOf(target)) return false;
  const host = hostOf(target).replace(/\.$/, "");
  const [, address = name, bits] = /^(.+)\/(\d+)$/.exec(name) ?? [];
  if (isIP(address)) return isInSubnet(host, address, bits);
  return !isIP(host) && `.${host}`.endsWith(`.${name.replace(/^\*?\.|\.$/g, "")}`);
}

function parseProxy(name: string, value: string): ProxyServer {
  const written = value.includes("://") ? value : `http://${value}`;
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (!url?.hostname || !/^(https?|socks|socks4a?|socks5h?):$/.test(url.protocol)) {
    throw new InputError(`${name} is not the address of an HTTP or SOCKS proxy`, {
      fix: "Write it as http://host:port or socks5://host:port, or list the site in NO_PROXY.",
    });
  }
  const [user, password] = [percentDecode(url.username), percentDecode(url.password)];
  return { url: new URL(`${url.protocol}//${url.host}`), user, password };
}

/** The proxy that the environment names for a URL, if any. */
export function proxyFor(target: URL): ProxyServer | undefined {
  const exceptions = (variable("NO_PROXY") ?? "").toLowerCase().match(/[^\s,]+/g) ?? [];
  if (exceptions.some((entry) => covers(entry, target))) return undefined;
  const name = [target.protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY", "ALL_PROXY"].find(variable);
  return name === undefined ? undefined : parseProxy(name, variable(name) ?? "");
}

/** What tells an HTTP proxy who is asking. */
export function proxyHeaders({ user, password }: ProxyServer): Record<string, string> {
  return user ? { "proxy-authorization": `Basic ${Buffer.from(`${user}:${password}`).toString("base64")}` } : {};
}
