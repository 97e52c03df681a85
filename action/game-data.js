// The steps before and after the cache's: `name` says what to look for in it, and `fetch` makes that on a miss.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { appendFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { argumentsOfStep } from "./step-arguments.js";

const WEEK_MS = 7 * 24 * 3600 * 1000;
const USAGE_STATUS = 2;

const { RUNNER_TEMP, GITHUB_OUTPUT } = process.env;
const words = argumentsOfStep("game-data");
const args = /^true$/i.test(words.join(" ")) ? [] : words;
const { version } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));
const name = `addonsmith-game-data-${version}-${createHash("sha256").update(args.join("\0")).digest("hex").slice(0, 8)}`;
const path = join(RUNNER_TEMP, `${name}.json.gz`);

function setOutputs(outputs) {
  for (const [key, value] of Object.entries(outputs)) appendFileSync(GITHUB_OUTPUT, `${key}=${value}\n`);
}

function fetchGameData() {
  const bin = fileURLToPath(new URL("../bin/addonsmith.js", import.meta.url));
  // The sources are large, and stay out of the workflow's cache of externals.
  const env = { ...process.env, ADDONSMITH_CACHE: join(RUNNER_TEMP, "addonsmith-game-sources") };
  const { status } = spawnSync(process.execPath, [bin, "game-data", ...args, "-o", path], { env, stdio: "inherit" });
  if (status === 0) return setOutputs({ fetched: true });
  if (status === USAGE_STATUS) process.exit(status);
  // What rests on game data is only ever a warning, so its absence does not stop a release either.
  const instead = existsSync(path) ? "uses an earlier week's" : "goes without it";
  console.error(`::warning::The game data could not be fetched, so the check ${instead}.`);
}

if (process.argv[2] === "fetch") fetchGameData();
else setOutputs({ path, key: `${name}-${Math.floor(Date.now() / WEEK_MS)}`, "any-week": `${name}-` });
