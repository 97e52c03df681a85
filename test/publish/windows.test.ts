import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratch } from "../support/scratch.js";
import { startSites } from "../support/sites.js";
import { addonsmithOnWindows, needsWine, windowsNodeExe, windowsPath } from "../support/wine.js";

/** Makes a copy of node.exe that is named git.exe note where it is, and which tokens it was given. */
const SPY = `
if (/git\\.exe$/.test(process.execPath)) {
  const tokens = Object.values(process.env).filter((value) => value.endsWith("-secret"));
  require("fs").appendFileSync(process.execPath + ".log", JSON.stringify(tokens) + "\\n");
  process.exit(1);
}`;

it(...needsWine("runs the git.exe on PATH, without tokens, and never a checkout's"), async () => {
  const cwd = scratch({ "A.toc": "## Interface: 120105\n", ".git/HEAD": "ref: refs/heads/main\n" });
  const tools = scratch({ "spy.cjs": SPY });
  for (const folder of [cwd, tools]) copyFileSync(windowsNodeExe, join(folder, "git.exe"));
  const spy = windowsPath(join(tools, "spy.cjs")).replaceAll("\\", "/");
  const env = { ...(await startSites()).env, NODE_OPTIONS: `--require ${spy}` };

  const without = await addonsmithOnWindows(["-d"], { cwd, env: { ...env, WINEPATH: "." } });
  expect(existsSync(join(cwd, "git.exe.log"))).toBe(false);
  expect(without.stderr).toContain("git is not installed");

  await addonsmithOnWindows(["-d"], { cwd, env: { ...env, WINEPATH: windowsPath(tools) } });
  expect(existsSync(join(cwd, "git.exe.log"))).toBe(false);
  expect(readFileSync(join(tools, "git.exe.log"), "utf8")).toMatch(/^(\[\]\n)+$/);
});
