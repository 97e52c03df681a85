import { readFileSync, statSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { asInputError, InputError, UsageError } from "../../errors.js";
import { LIMITS } from "../../limits.js";
import { adviceOn, adviceOnReplacing } from "../../prices/advice.js";
import { companionFiles, type OutputOptions, resolveOutputOptions } from "../../prices/files.js";
import { generatePriceLibrary } from "../../prices/generate.js";
import type { PriceSource } from "../../prices/input/source.js";
import { isGenerated, isPriceLibrary } from "../../prices/old-library.js";
import type { ReadPricesOptions } from "../../prices/options.js";
import { readPrices } from "../../prices/read.js";
import { writeFilesAtomically } from "../../tree/atomic-write.js";
import { hasBrokenSeal, refuseEdited, withoutSeal } from "../../tree/authorship.js";
import { realPath } from "../../tree/paths.js";
import { decodeText } from "../../tree/text.js";
import { count, displayPath, formatSize, note, print, reportError, showProgress, warn } from "../output.js";
import { describeColumns, printComparison, printDiff } from "./prices-reports.js";

export interface PricesFlags extends OutputOptions, ReadPricesOptions {
  readonly output?: string;
  readonly compare?: boolean;
  readonly diff?: string;
  readonly check?: boolean;
  readonly force?: boolean;
}

const STANDARD_STREAM = "-";

function checkUsage(files: readonly string[], { output, name, toc, check, compare, diff }: PricesFlags): void {
  const reports = compare || diff !== undefined;
  if (output === "" || (output === undefined && (check || toc || !reports))) {
    throw new UsageError("no output file is named", { fix: "Add -o NAME.lua." });
  }
  if (output === STANDARD_STREAM && (name === undefined || toc || check || reports)) {
    throw new UsageError("-o - needs --name, and cannot go with --toc, --check, --compare or --diff");
  }
  if (files.length === 0 && process.stdin.isTTY) {
    throw new UsageError("no input is named", { fix: "Name a CSV, JSON or Lua file, or pipe one in." });
  }
  if (files.filter((file) => file === STANDARD_STREAM).length > 1) throw new UsageError("stdin can be read only once");
  if (output !== undefined && output !== STANDARD_STREAM && files.some((file) => realPath(file) === realPath(output))) {
    throw new UsageError("the output would replace an input", { file: output, fix: "Give -o another path." });
  }
}

function sourcesOf(files: readonly string[]): PriceSource[] {
  return (files.length > 0 ? files : [STANDARD_STREAM]).map((file) =>
    file === STANDARD_STREAM ? { name: "stdin", stream: process.stdin } : file,
  );
}

/** A file's text as we would write it, whatever git or an editor made of its encoding and line ends. */
async function readPresent(path: string): Promise<string | undefined> {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return undefined;
    const isTooLarge = stats.size > LIMITS.luaBytes;
    if (isTooLarge || !(stats.isFile() || stats.isDirectory())) {
      const message = isTooLarge ? "the file is too large to be a price library" : "this is not a regular file";
      throw new InputError(message, { file: path, fix: "Give -o another path, or print the library with -o -." });
    }
    return (await decodeText(readFileSync(path))).replace(/\r\n?/g, "\n");
  } catch (error) {
    throw asInputError(error, path) ?? error;
  }
}

async function checkFresh(files: ReadonlyMap<string, string>): Promise<void> {
  for (const [file, text] of files) {
    const present = await readPresent(file);
    // An earlier release's file has no seal, and is as good.
    if (present !== undefined && withoutSeal(present) === withoutSeal(text))
      print(`${displayPath(file)} is up to date`);
    else {
      const message = present === undefined ? "the file is missing" : "the file is stale";
      reportError({ file, message, fix: "Run the same command without --check." });
      process.exitCode = 1;
    }
  }
}

async function refuseToReplaceOthers(output: string, generated: ReadonlyMap<string, string>): Promise<void> {
  const edited: string[] = [];
  for (const [file, text] of generated) {
    const present = await readPresent(file);
    if (!present?.trim() || withoutSeal(present) === withoutSeal(text)) continue;
    if (hasBrokenSeal(present)) edited.push(file);
    if (edited.includes(file) || (file === output ? isPriceLibrary(present) : isGenerated(present))) continue;
    const [flag, elsewhere] =
      file === output ? ["-o", "Give -o another path"] : ["--toc", "Put the library in a folder of its own"];
    throw new InputError(`${flag} would replace this file, which addonsmith did not write`, {
      file,
      fix: `${elsewhere}, or replace the file with --force.`,
    });
  }
  refuseEdited(edited, "Put your own prices in a second input file, and your own code in a file of its own");
}

export async function runPrices(files: readonly string[], flags: PricesFlags): Promise<void> {
  checkUsage(files, flags);
  const { output } = flags;
  const options = resolveOutputOptions(output ?? "Prices.lua", flags);
  showProgress("Reading prices...");
  const { prices, warnings, columns } = await readPrices(sourcesOf(files), flags);
  [...warnings, ...adviceOn(options)].forEach(warn);
  if (flags.compare) await printComparison(prices, options);
  if (flags.diff !== undefined) await printDiff(flags.diff, prices);
  const summary = columns.map(describeColumns).join("\n");
  // Where stdout holds the library or a report, nothing else goes there.
  if (output === undefined || output === STANDARD_STREAM) note(summary);
  if (output === undefined) return;

  showProgress("Generating and checking the library...");
  const { source, description } = await generatePriceLibrary(prices, options);
  if (output === STANDARD_STREAM) return print(source.trimEnd());
  const companions = companionFiles(output, options);
  const generated = new Map([[output, source], ...companions]);
  if (flags.check) {
    await checkFresh(generated);
    return print(summary);
  }

  if (!flags.force) await refuseToReplaceOthers(output, generated);
  // What cannot be read gets this far only with --force.
  const earlier = await readPresent(output).catch(() => undefined);
  writeFilesAtomically([[realPath(output), source], ...companions]);
  print(`Wrote ${displayPath(output)}: ${count(prices.size, "price")}, ${formatSize(source.length)}, ${description}`);
  for (const path of companions.keys()) print(`Wrote ${displayPath(path)}`);
  print(summary);
  for (const advice of adviceOnReplacing(earlier ?? "", source, options)) warn({ ...advice, file: output });
  if (options.toc && basename(dirname(resolve(output))).toLowerCase() !== options.name.toLowerCase()) {
    warn({ message: `the game finds ${options.name}.toc only in a folder named ${options.name}` });
  }
}
