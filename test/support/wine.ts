import { spawn } from "node:child_process";
import { closeSync, existsSync, openSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { bin, projectRoot } from "./cli.js";
import { skippedIf } from "./platform.js";
import { scratch } from "./scratch.js";

/** Filled by .ci/install-windows-node. */
const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "addonsmith-tests/windows");

/** Windows' own Node.js. A copy under another name serves where a test needs some Windows program. */
export const windowsNodeExe = join(folder, "node.exe");

const WINE_SETTINGS = { WINEPREFIX: join(folder, "prefix"), WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml=" };

/** A `describe` or `it` title that says why it is skipped, and whether it is. */
export function needsWine(title) {
  const [name, options] = skippedIf(!existsSync(join(folder, "ready")), "run .ci/install-windows-node", title);
  return [name, { ...options, timeout: 180_000 }];
}

/** How a Windows program names a path of this machine. */
export const windowsPath = (path) => `Z:${path.replaceAll("/", "\\")}`;

/**
 * Starts node.exe. Its three streams are files, since it cannot open Wine's pipes.
 * Wine ignores PATH: set WINEPATH, of Windows paths, to add to the program's.
 */
export function startWindowsNode(args, { cwd = projectRoot, env = {}, input = "" } = {}) {
  const files = scratch({ stdin: input, stdout: "", stderr: "" });
  const stdio = ["stdin", "stdout", "stderr"].map((name) => openSync(join(files, name), name === "stdin" ? "r" : "a"));
  const cache = { ADDONSMITH_CACHE: windowsPath(process.env.ADDONSMITH_CACHE) };
  const options = { cwd, env: { ...process.env, LC_ALL: "C.UTF-8", ...WINE_SETTINGS, ...cache, ...env }, stdio };
  const child = spawn("wine", [windowsNodeExe, ...args], options);
  for (const descriptor of stdio) closeSync(descriptor);
  const read = (name) => readFileSync(join(files, name), "utf8");
  const output = () => ({ stdout: read("stdout"), stderr: read("stderr") });
  const ended = new Promise((resolve, reject) => {
    child.on("error", reject).on("exit", (status) => resolve({ status, ...output() }));
  });
  return { child, output, ended };
}

/** Runs the built CLI on Windows' Node.js, with the options and result of `addonsmith`. */
export function addonsmithOnWindows(args, options) {
  return startWindowsNode([windowsPath(bin), ...args], options).ended;
}
