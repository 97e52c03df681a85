// GitHub's runners come without svn, and most addons take their libraries by svn.
import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";

// These err on the side of installing: a needless client costs seconds, a missing one the release.
const CLIENTS = [
  { command: "svn", debianPackage: "subversion", sign: /\bsvn\b|\/trunk\b|\/tags\//i },
  { command: "hg", debianPackage: "mercurial", sign: /\bhg\b/i },
];

const OPTIONS = {
  root: { type: "string", short: "t" },
  pkgmeta: { type: "string", short: "m" },
  "skip-externals": { type: "boolean", short: "e" },
  game: { type: "string" },
  since: { type: "string" },
  // So that the letters of `-gretail` are not taken for flags.
  ...Object.fromEntries([..."rpwagn"].map((short) => [short, { type: "string", short }])),
};

function pkgmetaText(args) {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, strict: false });
  const isCheck = args[0] === "check";
  if (args[0] === "publish" || values["skip-externals"] || values.offline || (isCheck && !values.fetch)) return "";
  const root = String((isCheck ? positionals[1] : values.root) ?? ".");
  const paths = values.pkgmeta ? [String(values.pkgmeta)] : [join(root, ".pkgmeta"), join(root, "pkgmeta.yaml")];
  const file = paths.find((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  // Dropping the zero bytes is enough to search UTF-16.
  return file ? readFileSync(file, "latin1").replaceAll("\0", "").replace(/#.*/g, "") : "";
}

function isInstalled(command) {
  return spawnSync(command, ["--version"], { env: { PATH: process.env.PATH } }).error === undefined;
}

function aptGet(...args) {
  const [command, ...rest] = [...(process.getuid?.() === 0 ? [] : ["sudo", "-n"]), "apt-get", "-qq", ...args];
  const env = { PATH: process.env.PATH, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(command, rest, { env, stdio: ["ignore", 2, 2] }).status === 0;
}

/** Where this cannot install a client, addonsmith itself says what to install. */
export function installMissingClients(args) {
  if (process.platform !== "linux") return;
  const pkgmeta = pkgmetaText(args);
  const missing = CLIENTS.filter(({ command, sign }) => sign.test(pkgmeta) && !isInstalled(command));
  if (missing.length === 0 || !isInstalled("apt-get")) return;
  const packages = missing.map(({ debianPackage }) => debianPackage);
  const install = () => aptGet("install", "-y", "--no-install-recommends", ...packages);
  console.error(`::group::Install ${packages.join(" and ")}`);
  // The runner's package lists are usually fresh enough, and updating them is slow.
  if (!install() && aptGet("update")) install();
  console.error("::endgroup::");
}
