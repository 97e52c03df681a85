// Counts how many of the names that authors had to mend for a patch `check --next` foretells, and with which replacement.
// MENDED.tsv has the columns addon, name and replacement ("-" for none, ":Name" for a widget's method). FOLDER holds each
// addon as it was before the patch. ADDONSMITH_GAME_DATA names game data from before it too.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { bin, printRow, requireArguments } from "./measure.js";

const [mendedFile, folder] = process.argv.slice(2);
requireArguments(folder, "next.js MENDED.tsv FOLDER");

const NEXT_CODES = ["api-deprecated", "next-missing"];

function readMended() {
  const lines = readFileSync(mendedFile, "utf8").split(/\r?\n/).filter(Boolean);
  const [header, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(header.map((column, at) => [column, cells[at]])));
}

function foretoldIn(addon) {
  const args = [bin, "check", "--next", "--json", join(folder, addon)];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 1 << 30 });
  const findings = stdout && JSON.parse(stdout).findings;
  if (!findings) throw new Error(`check did not run on ${addon}: ${stderr}`);
  return findings.filter(({ code }) => NEXT_CODES.includes(code));
}

const wordsOf = (text) => text.match(/[\w:]+(\.\w+)*/g);
const share = (part, whole) => `${part} of ${whole} (${Math.round((100 * part) / whole)}%)`;

const mended = readMended();
const findings = new Map([...new Set(mended.map(({ addon }) => addon))].map((addon) => [addon, foretoldIn(addon)]));
const results = mended.map(({ addon, name, replacement }) => {
  const found = findings.get(addon).find(({ message }) => wordsOf(message).includes(name));
  const matches = found !== undefined && wordsOf(found.fix).includes(replacement);
  printRow(addon, name, found?.code ?? "missed", replacement, matches ? "same" : (found?.fix ?? ""));
  return { found, matches, hasReplacement: replacement !== "-" };
});
const count = (test) => results.filter(test).length;
const [foretold, matching] = [count(({ found }) => found), count(({ matches }) => matches)];
const replaced = count(({ hasReplacement }) => hasReplacement);
const replacedAndForetold = count(({ found, hasReplacement }) => found && hasReplacement);
console.log(`Foretold: ${share(foretold, results.length)}`);
console.log(
  `Same replacement: ${share(matching, replaced)}; among the foretold, ${matching} of ${replacedAndForetold}`,
);
console.log(`Warnings from --next in all: ${[...findings.values()].flat().length}, in ${findings.size} addons`);
