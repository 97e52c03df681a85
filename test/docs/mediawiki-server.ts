import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";

const INSTALLATION = "/usr/share/mediawiki";
const PASSWORD = "0123456789abcdefghijklmnopqrstuv";
/** PHP is left with no way to open a connection, so the wiki cannot call out. */
const OFFLINE = [
  ["-d", "allow_url_fopen=0"],
  ["-d", "disable_functions=curl_exec,curl_multi_exec,fsockopen,pfsockopen,stream_socket_client,socket_connect,mail"],
].flat();

function whyUnavailable() {
  if (!existsSync(`${INSTALLATION}/api.php`)) return `MediaWiki is not installed in ${INSTALLATION}`;
  const modules = spawnSync("php", ["-m"], { encoding: "utf8" }).stdout ?? "";
  return modules.includes("pdo_sqlite") ? undefined : "PHP with SQLite is not installed";
}

/** The reason that no wiki can be started here, if there is one. */
export const unavailable = whyUnavailable();

async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await new Promise((resolve) => probe.close(resolve));
  return port;
}

/** Installs a wiki in an empty folder and serves it on loopback. Only logged-in users may edit it. */
export async function startWiki(folder) {
  const host = `127.0.0.1:${await freePort()}`;
  const settings = join(folder, "LocalSettings.php");
  const env = { ...process.env, MW_CONFIG_FILE: settings };
  const maintain = (script, ...args) =>
    execFileSync("php", [...OFFLINE, `${INSTALLATION}/maintenance/${script}`, ...args], { env, stdio: "pipe" });
  maintain(
    "install.php",
    ...["--dbtype=sqlite", `--dbpath=${folder}`, `--confpath=${folder}`, `--server=http://${host}`, "--scriptpath="],
    ...[`--pass=admin-${PASSWORD}`, "Test Wiki", "Admin"],
  );
  const configure = (php) => appendFileSync(settings, `\n${php}\n`);
  configure(`$wgPingback = $wgUseInstantCommons = $wgEnableEmail = $wgGroupPermissions['*']['edit'] = false;
$wgJobRunRate = 0;
$wgParserCacheType = CACHE_NONE;
$wgCacheDirectory = __DIR__ . '/cache';
$wgReadOnlyFile = __DIR__ . '/read-only';
$wgHooks['ApiMaxLagInfo'][] = function (&$info) { if (file_exists(__DIR__ . '/lagging')) $info['lag'] = 9; };`);
  maintain("createBotPassword.php", "--appid=docs", "--grants=basic,createeditmovepage,editpage", "Admin", PASSWORD);
  maintain("createBotPassword.php", "--appid=reader", "--grants=basic", "Admin", PASSWORD);

  const server = spawn("php", [...OFFLINE, "-d", "opcache.revalidate_freq=0", "-S", host, "-t", INSTALLATION], {
    env,
    stdio: ["ignore", "ignore", "pipe"],
  });
  await once(server.stderr, "data");
  server.stderr.resume();
  const url = `http://${host}/api.php`;
  const api = async (parameters) => {
    const body = new URLSearchParams({ format: "json", formatversion: "2", ...parameters });
    return (await fetch(url, { method: "POST", body })).json();
  };
  return {
    url,
    api,
    configure,
    /** Puts the wiki in a state, "lagging" or "read-only", and returns the function that ends it. */
    become(state) {
      writeFileSync(join(folder, state), "Maintenance");
      return () => rmSync(join(folder, state), { force: true });
    },
    env: { MEDIAWIKI_USER: "Admin@docs", MEDIAWIKI_PASSWORD: PASSWORD },
    /** The HTML of a stored page (`{ page }`) or of wikitext (`{ text }`). */
    async render(what) {
      const model = "text" in what ? { contentmodel: "wikitext", pst: "1" } : {};
      const options = { disabletoc: "1", disableeditsection: "1", disablelimitreport: "1" };
      return (await api({ action: "parse", ...model, ...options, ...what })).parse.text;
    },
    async stop() {
      server.kill();
      await once(server, "exit");
    },
  };
}

/** What a reader sees of rendered HTML. The wiki puts a no-break space before some punctuation. */
export function visibleText(html) {
  const named = { lt: "<", gt: ">", quot: '"', amp: "&", nbsp: " " };
  return html
    .replace(/<[^>]*>/g, "")
    .replace(/&(?:#(\d+)|(\w+));/g, (_, code, name) => (code ? String.fromCodePoint(Number(code)) : named[name]))
    .replaceAll("\u00a0", " ");
}
