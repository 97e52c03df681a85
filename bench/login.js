// Checks each checkout in a folder, and lists what the trial login and the plain rules find, and how much ran.
// With DONORS (folders of checkouts), each is first built, and its skipped externals are filled in from those.
// ADDONSMITH_GAME_DATA chooses the game data.
import { basename, resolve } from "node:path";
import { checkAddon } from "../dist/index.js";
import { buildFilled, foldersIn, indexDonors, LOGIN_CODES } from "./filled.js";
import { flagsOf, printRow, requireArguments } from "./measure.js";

const [checkouts, flagsFile, ...donorFolders] = process.argv.slice(2).map((path) => resolve(path));
requireArguments(flagsFile, "login.js CHECKOUTS FLAGS.tsv [DONORS...]");
const donors = indexDonors(donorFolders);

async function check(checkout) {
  const flags = flagsOf(flagsFile, basename(checkout));
  if (donorFolders.length > 0) return checkAddon((await buildFilled(checkout, flags, donors)) ?? checkout);
  const [game, pkgmeta] = ["-g", "-m"].map((flag) =>
    flags.includes(flag) ? flags[flags.indexOf(flag) + 1] : undefined,
  );
  return checkAddon(checkout, { game, pkgmeta, cwd: checkout });
}

const sum = (items, of) => items.reduce((all, item) => all + of(item), 0);
const share = (items, part, whole) => `${((100 * sum(items, part)) / (sum(items, whole) || 1)).toFixed(1)}%`;

function report(name, findings, login) {
  printRow(
    name,
    sum(login, ({ files }) => files),
    share(
      login,
      (client) => client.filesFinished,
      (client) => client.files,
    ),
    share(
      login,
      (client) => client.guessedInstructions,
      (client) => client.instructions,
    ),
    Math.max(0, ...login.map(({ instructions }) => instructions)),
    login.filter(({ unseen }) => unseen.length > 0).length,
    ...["error", "warning"].map((wanted) => findings.filter(({ severity }) => severity === wanted).length),
  );
}

const columns = ["Addon", "Files", "Finished", "Guessed", "Longest run", "Runs with unseen code", "Errors", "Warnings"];
printRow(...columns);
printRow(...columns.map(() => "---"));
const results = [];
for (const checkout of foldersIn(checkouts)) {
  const result = await check(checkout).catch((error) => console.log(`${basename(checkout)}: ${error.stack}`));
  if (!result) continue;
  const findings = result.findings.filter(({ code }) => LOGIN_CODES.test(code));
  results.push({ name: basename(checkout), findings, login: result.login });
  report(basename(checkout), findings, result.login);
}
report("All", ...["findings", "login"].map((key) => results.flatMap((result) => result[key])));

for (const { name, findings, login } of results) {
  for (const { severity, code, file, line, message, flavours } of findings)
    console.log(`${name}: ${severity} ${code} ${file}:${line} ${message} [${flavours}]`);
  const stops = login.flatMap(({ stops }) =>
    stops.map((stop) => `${stop.file}:${stop.line} ${stop.message ?? stop.reason}`),
  );
  for (const stop of new Set(stops)) console.log(`${name}: stop ${stop}`);
}
