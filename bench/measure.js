import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const bin = fileURLToPath(new URL("../bin/addonsmith.js", import.meta.url));

// Node reads this file as it starts, which would hide our own start-up in a ratio to `node -e 0`.
delete process.env.NODE_EXTRA_CA_CERTS;

const scratch = mkdtempSync(join(tmpdir(), "addonsmith-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

export const scratchFolder = () => mkdtempSync(join(scratch, "folder-"));

export function requireArguments(given, usage) {
  if (given) return;
  console.error(`Usage: node bench/${usage}`);
  process.exit(2);
}

/** From a file with the columns "name" and "flags". */
export function flagsOf(flagsFile, name) {
  const [header = [], ...rows] = (flagsFile ? readFileSync(flagsFile, "utf8") : "")
    .split(/\r?\n/)
    .map((line) => line.split("\t"));
  const row = rows.find((cells) => cells[header.indexOf("name")] === name);
  return row?.[header.indexOf("flags")]?.split(" ").filter(Boolean) ?? [];
}

/** Wall-clock seconds of a command that must succeed. */
export function seconds([command, ...args], cwd, env = process.env) {
  const start = performance.now();
  const { status, stderr, error } = spawnSync(command, args, { cwd, env, maxBuffer: 1 << 28 });
  if (status !== 0) throw error ?? new Error(`${command} exited ${status}: ${stderr}`);
  return (performance.now() - start) / 1000;
}

/** Needs GNU time. */
export function peakMegabytes(command, cwd) {
  const { stderr, error } = spawnSync("time", ["-f", "%M", ...command], { cwd, encoding: "utf8" });
  if (error) throw error;
  return (Number(stderr.trim().split("\n").at(-1)) * 1024) / 1e6;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Runs the timings in turns, so that a busy moment slows them alike, and returns the median of each. */
export function inTurns(runs, timings) {
  const rounds = Array.from({ length: runs }, () => Object.values(timings).map((time) => time()));
  return Object.fromEntries(
    Object.keys(timings).map((name, index) => [name, median(rounds.map((round) => round[index]))]),
  );
}

export function zipBytesIn(folder) {
  const zips = readdirSync(folder).filter((name) => name.endsWith(".zip") && !name.includes("-nolib"));
  return statSync(join(folder, zips[0])).size;
}

/**
 * Timings for one checkout, each into an empty folder and with the checks on. A checkout that lacks files which it
 * lists cannot pass them, and is built with --prune.
 */
export function builder(checkout, flags) {
  const out = join(scratchFolder(), "release");
  const plain = [process.execPath, bin, "-d", "-e", "-l", "-r", out, ...flags];
  const prunes = spawnSync(plain[0], [...plain.slice(1), "--dry-run"], { cwd: checkout }).status !== 0;
  const command = prunes ? [...plain, "--prune"] : plain;
  return {
    out,
    prunes,
    command,
    build(variants, program = bin, env = process.env) {
      rmSync(out, { recursive: true, force: true });
      return seconds([...command.with(1, program), "--variants", variants], checkout, env);
    },
    /** Zips the folders of the last build. */
    zipOnly() {
      rmSync(`${out}.zip`, { force: true });
      const folders = readdirSync(out, { withFileTypes: true }).filter((entry) => entry.isDirectory());
      return seconds(["zip", "-qr", `${out}.zip`, "--", ...folders.map(({ name }) => name)], out);
    },
  };
}

export const printRow = (...cells) => console.log(`| ${cells.join(" | ")} |`);
export const times = (ratio) => `${ratio.toFixed(ratio < 10 ? 2 : 1)}×`;
