// Times the way from nothing installed to a zip: npx on each tarball with an empty npm cache, the action from a
// release's tag, and release.sh. Installing a tarball that has dependencies needs the npm registry.
import { cpSync, rmSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { inTurns, printRow, requireArguments, scratchFolder, seconds, times, zipBytesIn } from "./measure.js";

const RUNS = 5;
const [checkout, releaseSh, tarball, ...olderTarballs] = process.argv.slice(2).map((path) => resolve(path));
requireArguments(tarball, "cold.js CHECKOUT RELEASE_SH TARBALL [OLDER_TARBALL...]");

/** Times a command that is given an empty folder and the flags of a build, and must leave a zip. */
function timeBuild(commandIn) {
  const [empty, out] = [scratchFolder(), scratchFolder()];
  const time = seconds([...commandIn(empty), "-d", "-e", "-l", "-r", out], checkout);
  zipBytesIn(out);
  rmSync(empty, { recursive: true });
  return time;
}

const npx = (path) => () =>
  timeBuild((cache) => ["npx", "--yes", "--cache", cache, "--package", `file:${path}`, "addonsmith"]);

// The action's steps, and the dist/ that a tag holds, which is the tarball's.
const actionPath = scratchFolder();
const project = new URL("..", import.meta.url);
seconds(["tar", "-xzf", tarball, "--strip-components=1"], actionPath);
cpSync(new URL("action", project), join(actionPath, "action"), { recursive: true });
const STEPS =
  'export GITHUB_ACTION_PATH="$0" ADDONSMITH_ARGS="$*"; bash "$0/action/install.sh" && node "$0/action/run.js"';
const action = ["bash", "-c", STEPS, actionPath];

const described = (path) => `\`npx\`, ${basename(path)} of ${(statSync(path).size / 1e6).toFixed(2)} MB`;
const medians = inTurns(RUNS, {
  "`release.sh`": () => timeBuild(() => ["bash", releaseSh]),
  ...Object.fromEntries([tarball, ...olderTarballs].map((path) => [described(path), npx(path)])),
  "The action, from a tag": () => timeBuild(() => action),
});

printRow("From nothing installed", "Time to a zip", "To `release.sh`");
printRow("---", "---", "---");
for (const [name, time] of Object.entries(medians)) {
  printRow(name, `${time.toFixed(2)} s`, times(time / medians["`release.sh`"]));
}
const { start } = inTurns(RUNS, { start: () => seconds([...action, "--version"]) });
console.log(`\nThe action's start, up to printing its version: ${start.toFixed(2)} s`);
