// Counts the real fixes that a checker would have made needless: it reports the fault's line before the fix, and not after.
// CASES.tsv has the columns id, kind and places ("FILE:LINE,LINE;FILE:LINE", before the fix). FOLDER holds the checkouts
// ID/before and ID/after. If ID/before-built and ID/after-built exist, addonsmith checks those folders of addons instead.
// ADDONSMITH_GAME_DATA chooses the game data.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { bin, median, printRow, requireArguments, scratchFolder } from "./measure.js";

const [casesFile, folder, program = bin] = process.argv.slice(2);
requireArguments(folder, "hotfixes.js CASES.tsv FOLDER [OTHER_ADDONSMITH.js | luacheck]");

const LARGEST_LUACHECK_FILE = 1 << 20;
const PLACES = /^[^:;]+:[\d,]+(;[^:;]+:[\d,]+)*$/;

function readCases() {
  const [header, ...rows] = readFileSync(casesFile, "utf8")
    .split(/\r?\n/)
    .filter(Boolean)
    .map((line) => line.split("\t"));
  return rows.map((cells) => {
    const [id, kind, places] = ["id", "kind", "places"].map((column) => cells[header.indexOf(column)] ?? "");
    if (!PLACES.test(places)) {
      console.error(`${casesFile}: the places of "${id}" are not of the form FILE:LINE,LINE;FILE:LINE`);
      process.exit(2);
    }
    const split = places.split(";").map((place) => place.split(":"));
    return { id, kind, places: split.map(([file, lines]) => ({ file, lines: lines.split(",").map(Number) })) };
  });
}

/** A checker that did not run must not pass for one that found nothing. */
function outputOf([command, ...args], cwd, highestStatus) {
  const { stdout, stderr, status, error } = spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: 1 << 30 });
  if (error) throw error;
  if (status === null || status > highestStatus) throw new Error(`${command} exited ${status} in ${cwd}: ${stderr}`);
  return stdout;
}

function addonsmithWith(flags) {
  return (checkout) => {
    const isBuilt = existsSync(`${checkout}-built`);
    const command = [process.execPath, resolve(program), "check", "--json", ...flags, "."];
    const { findings } = JSON.parse(outputOf(command, isBuilt ? `${checkout}-built` : checkout, 1));
    // A build may rename an addon's folder, so only the path below it is compared.
    const placeOf = ({ file = "", line }) => ({ file: isBuilt ? file.replace(/^[^/]*\//, "") : file, line });
    return findings.map((found) => ({ ...found, places: [found, ...(found.related ?? [])].map(placeOf) }));
  };
}

function ownLuaFiles(checkout) {
  return readdirSync(checkout, { recursive: true })
    .filter((path) => path.endsWith(".lua") && !/(^|\/)(\.|(libs?|libraries)\/)/i.test(path))
    .filter((path) => statSync(join(checkout, path), { throwIfNoEntry: false })?.size <= LARGEST_LUACHECK_FILE);
}

function luacheckWith(settings, cache) {
  return (checkout, files = ownLuaFiles(checkout)) => {
    if (settings && !existsSync(join(checkout, settings))) return undefined;
    const flags = [...(settings ? ["--config", settings] : ["--no-config"]), "--formatter", "plain", "--codes"];
    const output = outputOf(["luacheck", ...files, ...flags, "--cache", cache], checkout, 2);
    return [...output.matchAll(/^(.+?):(\d+):\d+: \(([EW]\d+)\) (.*)$/gm)].map(([, file, line, code, message]) => ({
      code,
      message,
      places: [{ file, line: Number(line) }],
      isLayout: code.startsWith("W6"),
    }));
  };
}

function chooseCheckers() {
  if (program === "luacheck") {
    const cache = scratchFolder();
    return { "No settings": luacheckWith(undefined, cache), "Own .luacheckrc": luacheckWith(".luacheckrc", cache) };
  }
  const hasAllRules = outputOf([process.execPath, program, "check", "--help"], ".", 0).includes("--all-rules");
  return { "Default rules": addonsmithWith([]), ...(hasAllRules && { "All rules": addonsmithWith(["--all-rules"]) }) };
}

/** Where the lines are after the fix. A changed line stands for all the lines that replace its hunk. */
function placeAfter({ file, lines }, trees) {
  const diff = outputOf(["git", "diff", "--no-index", "-U0", ...trees.map((tree) => join(tree, file))], ".", 1);
  const hunks = [...diff.matchAll(/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))?/gm)].map((match) => {
    const [from, removed, to, added] = match.slice(1).map((number = 1) => Number(number));
    return { first: removed === 0 ? from + 1 : from, removed, to, added };
  });
  const linesFor = (line) => {
    const earlier = hunks.filter(({ first }) => first <= line);
    const own = earlier.find(({ first, removed }) => line < first + removed);
    if (own) return Array.from({ length: own.added }, (_, index) => own.to + index);
    return [earlier.reduce((moved, { removed, added }) => moved + added - removed, line)];
  };
  return { file, lines: lines.flatMap(linesFor) };
}

const isIn = (found, { file }) => `/${file}`.endsWith(`/${found.file}`);
const isAt = (found, place) => isIn(found, place) && place.lines.includes(found.line);
const lyingIn = (findings, places, matches) =>
  findings.filter((finding) => finding.places.some((found) => places.some((place) => matches(found, place))));
const identityOf = ({ code, message }) => `${code} ${message.replace(/\d+/g, "")}`;

function tryCase({ id, places }, check) {
  const trees = ["before", "after"].map((side) => resolve(folder, id, side));
  const before = check(trees[0]);
  if (!before) return undefined;
  const reported = lyingIn(before, places, isAt).filter(({ isLayout }) => !isLayout);
  const files = places.map(({ file }) => file);
  const after = reported.length > 0 ? check(trees[1], files) : [];
  const mended = places.map((place) => placeAfter(place, trees));
  const remaining = new Set(lyingIn(after, mended, isAt).map(identityOf));
  const caughtBy = reported.find((finding) => !remaining.has(identityOf(finding)));
  return { caughtBy, inFile: lyingIn(before, places, isIn).length, inAddon: before.length };
}

function cellsOf(result) {
  if (!result) return ["", "", ""];
  const { caughtBy, inFile, inAddon } = result;
  return [caughtBy ? `${caughtBy.code}: ${caughtBy.message}` : "missed", inFile, inAddon];
}

function printHeader(...columns) {
  printRow(...columns);
  printRow(...columns.map(() => "---"));
}

const checkers = Object.entries(chooseCheckers());
printHeader("Case", "Kind", ...checkers.flatMap(([name]) => [name, "In the file", "In the addon"]));
const rows = readCases().map((fix) => {
  const results = checkers.map(([, check]) => tryCase(fix, check));
  printRow(fix.id, fix.kind, ...results.flatMap(cellsOf));
  return results;
});

console.log();
printHeader("Checker", "Caught", "Findings in the file (median)", "In the addon (median)");
checkers.forEach(([name], column) => {
  const results = rows.map((row) => row[column]).filter(Boolean);
  const caught = results.filter(({ caughtBy }) => caughtBy).length;
  const medians = ["inFile", "inAddon"].map((key) => median(results.map((result) => result[key])));
  printRow(name, `${caught} of ${results.length}`, ...medians);
});
