// Runs the sessions that the manual shows. After a change of output: npx vitest run test/manual --update
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { sampleAddon, zipContents } from "./support/addon.js";
import { bin, projectRoot } from "./support/cli.js";
import { needsPosix } from "./support/platform.js";
import { commit, FIRST_COMMIT_TIME, git } from "./support/repos.js";
import { scratch, writeFiles } from "./support/scratch.js";
import { IDS, startSites } from "./support/sites.js";

const FENCED_BLOCK = /^(```.*\n)([\s\S]*?)^```$/gm;

/** The output as a terminal shows it, with stdout and stderr in their true order. */
function runLine(line, cwd, variables) {
  const script = `addonsmith() { "$0" "$BIN" "$@"; }; exec 2>&1; ${line}`;
  const date = `${FIRST_COMMIT_TIME} +0000`;
  const env = { ...process.env, BIN: bin, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date, ...variables };
  return new Promise((resolve) =>
    execFile("sh", ["-c", script, process.execPath], { cwd, env }, (error, output) =>
      resolve({ output, status: error?.code ?? 0 }),
    ),
  );
}

/** A zip's size varies a little with the zlib in Node.js, and the trial's share with each change to its client. */
const withoutMeasures = (text) => text.replace(/[\d.]+ k?B\b|\d+% of the run/g, "");

/**
 * Writes each block marked `file=NAME`, and runs the `$` lines of each `console` block, whose other lines must be
 * their output. Gives the exit statuses of addonsmith.
 */
async function follow(page, cwd, variables) {
  const path = join(projectRoot, page);
  const shown = readFileSync(path, "utf8");
  const statuses = [];
  let actual = shown;
  for (const [block, fence, body] of shown.matchAll(FENCED_BLOCK)) {
    const name = /file=(\S+)/.exec(fence)?.[1];
    if (name) writeFiles(cwd, { [name]: body });
    if (fence !== "```console\n") continue;
    let session = "";
    for (const line of body.match(/(?<=^\$ ).*/gm)) {
      const { output, status } = await runLine(line, cwd, variables);
      if (line.startsWith("addonsmith")) statuses.push(status);
      session += `$ ${line}\n${output}`;
    }
    if (withoutMeasures(session) !== withoutMeasures(body))
      actual = actual.replace(block, () => `${fence}${session}\`\`\``);
  }
  await expect(actual).toMatchFileSnapshot(path);
  return statuses;
}

it(...needsPosix("Starting leads from an empty checkout to a release at every site"), async () => {
  const sites = await startSites();
  const cwd = join(scratch(), "Greeter");
  mkdirSync(cwd);
  git(cwd, "init", "--quiet", "--initial-branch=main");
  git(cwd, "remote", "add", "origin", `https://github.com/${IDS.github}.git`);

  expect(await follow("docs/starting.md", cwd, sites.env)).toEqual([0, 1, 0, 0, 0]);
  const path = join(cwd, ".release/Greeter-v1.0.zip");
  const uploaded = [sites.curseforge, sites.wowinterface, sites.wago].flatMap(({ uploads }) =>
    uploads.map(({ zip }) => zip),
  );
  expect([...uploaded, sites.github.asset("Greeter-v1.0.zip")]).toEqual(Array(4).fill(readFileSync(path)));
  expect(await zipContents(path)).toHaveProperty(["Greeter/Locale.lua"]);
});

it(...needsPosix("the README's release is stopped before any site hears of it"), async () => {
  const sites = await startSites();
  const cwd = sampleAddon();
  git(cwd, "init", "--quiet", "--initial-branch=main");
  git(cwd, "remote", "add", "origin", `https://github.com/${IDS.github}.git`);
  const toc = readFileSync(join(cwd, "Coinpurse.toc"), "utf8");
  commit(cwd, { "Coinpurse.toc": toc.replace(/^(Core.*\n)(Modules.*\n)/m, "$2$1") });

  expect(await follow("README.md", cwd, sites.env)).toEqual([1]);
  expect([sites.requestCount(), existsSync(join(cwd, ".release/Coinpurse-v1.4.zip"))]).toEqual([0, false]);
});
