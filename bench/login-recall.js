// Moves files and drops libraries in built addons, and counts how many of the breakages the check reports.
// A mutation counts if, in real Lua 5.1 (login-oracle.lua), a file fails that ran before. Needs lua5.1.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { basename, join, posix, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { checkAddon } from "../dist/index.js";
import { buildFilled, foldersIn, indexDonors, LOGIN_CODES, loadedFiles } from "./filled.js";
import { flagsOf, printRow, requireArguments } from "./measure.js";

const [TRIES, MOST_KEPT] = [12, 3];
const CLIENTS = { retail: [120105, 1], classic: [11509, 2], "3.3.5": [30300], "2.4.3": [20400], 1.12: [11200] };
const oracle = fileURLToPath(new URL("login-oracle.lua", import.meta.url));

const [checkouts, flagsFile, ...donorFolders] = process.argv.slice(2).map((path) => resolve(path));
requireArguments(flagsFile, "login-recall.js CHECKOUTS FLAGS.tsv [DONORS...]");
const donors = indexDonors(donorFolders);

let seed = 1;
function pick(items) {
  seed = (seed * 48271) % 2147483647;
  return items[seed % items.length];
}

const read = (folder, path) => readFileSync(join(folder, path), "latin1");
const isLua = ({ path, status, locales }) =>
  /\.lua$/i.test(path) && status === "found" && (locales?.includes("enUS") ?? true);

/** The addons of one client, each after those that it depends on. */
async function ordersOf(folder, flavour) {
  const orders = (await loadedFiles(folder)).filter((order) => order.flavour === flavour);
  const sorted = new Set();
  const visit = (order, route) => {
    const needs =
      read(folder, order.toc)
        .match(/^## *(RequiredDeps|Dep\w*|OptionalDeps):.*/gim)
        ?.join()
        .split(/[\s,:]+/) ?? [];
    for (const other of orders)
      if (needs.includes(other.addon) && !route.includes(other)) visit(other, [...route, other]);
    sorted.add(order);
  };
  for (const order of orders) visit(order, [order]);
  return [...sorted];
}

function runOracle(folder, orders, own) {
  const runs = orders.flatMap(({ addon, files }) => files.filter(isLua).map(({ path }) => `run ${addon}\t${path}`));
  const input = [...own.map((name) => `nil ${name}`), ...runs].join("\n");
  const options = { cwd: folder, input, encoding: "utf8", maxBuffer: 1 << 28, timeout: 60_000 };
  const { stdout } = spawnSync("lua5.1", [oracle, ...CLIENTS[orders[0].flavour].map(String)], options);
  const after = (word) =>
    stdout
      .split("\n")
      .filter((line) => line.startsWith(word))
      .map((line) => line.slice(word.length));
  return { set: after("set "), failures: new Map(after("fail ").map((line) => line.split("\t"))) };
}

/** Takes one of the addon's own files out of the list that names it, and puts it on another line of the TOC. */
function moveFile(folder, orders) {
  const { addon, toc, files } = pick(orders.flatMap((order) => order.files.map(() => order)));
  const file = pick(files.filter((each) => isLua(each) && !each.library));
  if (!file) return undefined;
  const written = posix
    .relative(posix.dirname(file.parent), file.path)
    .replace(/[^\w/]/g, "\\$&")
    .replaceAll("/", "[\\\\/]");
  const reference = new RegExp(
    file.parent === toc ? `^${written}\\s*$` : `<\\w+\\s+file\\s*=\\s*["']${written}["']\\s*/>`,
    "im",
  );
  if (!reference.test(read(folder, file.parent))) return undefined;
  const edits = { [toc]: read(folder, toc), [file.parent]: read(folder, file.parent).replace(reference, "") };
  const lines = edits[toc].split("\n");
  const place = pick([...[...lines.keys()].filter((index) => /^[^#\s]/.test(lines[index])), lines.length]);
  edits[toc] = lines.toSpliced(place, 0, posix.relative(addon, file.path)).join("\n");
  return { name: `${file.path} to line ${place + 1}`, edits };
}

/** Empties every copy of one library. */
function dropLibrary(folder, orders) {
  const files = orders.flatMap((order) => order.files).filter((file) => isLua(file) && file.library);
  const library = pick(files.filter(({ path }) => /NewLibrary/.test(read(folder, path))));
  if (!library) return undefined;
  const copies = files.filter(({ path }) => posix.basename(path) === posix.basename(library.path));
  return { name: library.path, edits: Object.fromEntries(copies.map(({ path }) => [path, ""])) };
}

async function withEdits(folder, edits, work) {
  const originals = Object.keys(edits).map((path) => [path, read(folder, path)]);
  const write = (files) => files.map(([path, text]) => writeFileSync(join(folder, path), text, "latin1"));
  write(Object.entries(edits));
  return work().finally(() => write(originals));
}

async function check(folder, flavour) {
  const { findings, login } = await checkAddon(folder, {
    game: { "3.3.5": "wrath", "2.4.3": "bcc", 1.12: "classic" }[flavour] ?? flavour,
  });
  return { login, findings: findings.filter(({ code }) => LOGIN_CODES.test(code)) };
}

async function mutate(checkout, folder) {
  const claimed = (await loadedFiles(folder)).map(({ flavour }) => flavour);
  const flavour = Object.keys(CLIENTS).find((id) => claimed.includes(id));
  if (!flavour) return [];
  const orders = await ordersOf(folder, flavour);
  const own = runOracle(folder, orders, []).set;
  const failedBefore = runOracle(folder, orders, own).failures;
  const before = await check(folder, flavour);
  const isAllSeen = before.login.every(({ unseen }) => unseen.length === 0);
  const results = [];
  for (const [kind, mutation] of Object.entries({ moved: moveFile, dropped: dropLibrary })) {
    const tried = new Set();
    for (let tries = 0; tries < TRIES && results.filter((result) => result.kind === kind).length < MOST_KEPT; tries++) {
      const { name, edits } = mutation(folder, orders) ?? {};
      if (!name || tried.has(name)) continue;
      tried.add(name);
      await withEdits(folder, edits, async () => {
        const { failures } = runOracle(folder, await ordersOf(folder, flavour), own);
        const [, error] = [...failures].find(([path]) => !failedBefore.has(path)) ?? [];
        if (!error) return;
        const { findings } = await check(folder, flavour);
        const news = findings.filter(({ message }) => !before.findings.some((old) => old.message === message));
        results.push({
          kind,
          isAllSeen,
          isCaught: news.length > 0,
          isError: news.some(({ severity }) => severity === "error"),
        });
        if (news.length === 0)
          console.log(
            `missed in ${basename(checkout)}${isAllSeen ? "" : " (with unseen code)"}: ${kind} ${name}: ${error}`,
          );
      });
    }
  }
  return results;
}

const results = [];
for (const checkout of foldersIn(checkouts)) {
  seed = 1;
  const folder = await buildFilled(checkout, flagsOf(flagsFile, basename(checkout)), donors);
  if (folder) results.push(...(await mutate(checkout, folder)));
}
printRow("Mutation", "Addons", "Broken", "Caught", "As errors");
for (const kind of ["moved", "dropped"]) {
  for (const isAllSeen of [true, false]) {
    const some = results.filter((result) => result.kind === kind && result.isAllSeen === isAllSeen);
    const counts = ["isCaught", "isError"].map((key) => some.filter((result) => result[key]).length);
    printRow(kind, isAllSeen ? "with all their code" : "with unseen code", some.length, ...counts);
  }
}
