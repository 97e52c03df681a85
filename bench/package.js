// Times addonsmith, release.sh and `zip -qr` on each checkout in a folder. Needs zip and GNU time.
// FLAGS.tsv has the columns "name" and "flags", for the addons whose workflow passes any.
// OLDER is bin/addonsmith.js of another build. ADDONSMITH_GAME_DATA chooses the game data, and
// OLDER_GAME_DATA that of the other build, if it cannot read the same.
import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import {
  bin,
  builder,
  flagsOf,
  inTurns,
  peakMegabytes,
  printRow,
  requireArguments,
  scratchFolder,
  seconds,
  times,
  zipBytesIn,
} from "./measure.js";

const RUNS = 5;
const [checkouts, releaseSh, flagsFile, olderBin = bin] = process.argv.slice(2).map((path) => resolve(path));
requireArguments(releaseSh, "package.js CHECKOUTS RELEASE_SH [FLAGS.tsv [OLDER]]");

const olderEnv = {
  ...process.env,
  ADDONSMITH_GAME_DATA: process.env.OLDER_GAME_DATA ?? process.env.ADDONSMITH_GAME_DATA,
};

function measure(name) {
  const [checkout, flags, theirFolder] = [join(checkouts, name), flagsOf(flagsFile, name), scratchFolder()];
  const theirs = seconds(["bash", releaseSh, "-d", "-e", "-l", "-r", theirFolder, ...flags], checkout);
  const { out, prunes, command, build, zipOnly } = builder(checkout, flags);
  const memory = peakMegabytes(command, checkout);
  const medians = inTurns(RUNS, {
    older: () => build("full", olderBin, olderEnv),
    both: () => build("full,nolib"),
    ours: () => build("full"),
    zip: zipOnly,
  });
  return {
    name: name + (prunes ? " (pruned)" : ""),
    theirs,
    ...medians,
    memory,
    ourBytes: zipBytesIn(out),
    theirBytes: zipBytesIn(theirFolder),
  };
}

function report({ name, theirs, ours, older, both, zip, memory, ourBytes, theirBytes }) {
  const growth = (ourBytes / theirBytes - 1) * 100;
  const size = `${growth < 0 ? "" : "+"}${growth.toFixed(1)}%`;
  printRow(
    name,
    `${theirs.toFixed(1)} s`,
    `${ours.toFixed(2)} s`,
    times(theirs / ours),
    times(ours / older),
    times(ours / zip),
    times(both / ours),
    size,
    `${memory.toFixed(0)} MB`,
  );
}

const columns = [
  "Addon",
  "release.sh",
  "addonsmith",
  "Faster",
  "To older",
  "To `zip -qr`",
  "With nolib",
  "Zip size",
  "Memory",
];
printRow(...columns);
printRow(...columns.map(() => "---"));
const results = [];
for (const entry of readdirSync(checkouts, { withFileTypes: true }).filter((item) => !item.isFile())) {
  results.push(measure(entry.name));
  report(results.at(-1));
}
const sums = ["theirs", "ours", "older", "both", "zip", "ourBytes", "theirBytes"].map((key) => [
  key,
  results.reduce((sum, result) => sum + result[key], 0),
]);
report({ name: "All", ...Object.fromEntries(sums), memory: Math.max(...results.map(({ memory }) => memory)) });

const { help, node } = inTurns(51, {
  help: () => seconds([process.execPath, bin, "--help"]),
  node: () => seconds([process.execPath, "-e", "0"]),
});
console.log(`\n--help: ${(help * 1000).toFixed(0)} ms, ${times(help / node)} node -e 0`);
