import { resolve } from "node:path";
import { InputError, UsageError, type Warning } from "../errors.js";
import { confinedPath, isInsideFolder, realPath } from "../tree/paths.js";
import { adviceOn } from "./advice.js";
import { companionFiles, type NamedOutputOptions, type OutputOptions, resolveOutputOptions } from "./files.js";
import { generatePriceLibrary } from "./generate.js";
import { parseDigits, type ReadPricesOptions } from "./options.js";
import { readPrices } from "./read.js";

export interface SettingContext {
  readonly root: string;
  readonly pkgmetaFile: string;
  readonly line: number | undefined;
}

export interface ConfiguredPrices {
  /** By path within the package, with forward slashes. */
  readonly files: Map<string, Buffer>;
  readonly warnings: Warning[];
}

interface Job {
  readonly inputs: readonly string[];
  readonly output: string;
  readonly options: NamedOutputOptions & ReadPricesOptions;
}

const OPTION_KINDS: ReadonlyMap<string, "text" | "number" | "switch"> = new Map([
  ["name", "text"],
  ["minor", "number"],
  ["encoding", "text"],
  ["optimize", "text"],
  ["lua", "text"],
  ["global-hook", "switch"],
  ["toc", "switch"],
  ["interface", "text"],
  ["bucket-size", "number"],
  ["zero-swap", "switch"],
  ["id-column", "text"],
  ["price-column", "text"],
  ["table", "text"],
  ["skip-invalid", "switch"],
]);

function optionValue(key: string, value: unknown): string | number | boolean {
  const kind = OPTION_KINDS.get(key);
  if (!kind) {
    const fix = `The keys are: input, output, ${[...OPTION_KINDS.keys()].join(", ")}.`;
    throw new UsageError(`unknown key ${JSON.stringify(key)}`, { fix });
  }
  if (typeof value !== "string" || value === "") throw new UsageError(`${key} must have one value`);
  if (kind === "text") return value;
  if (kind === "number") return parseDigits(value);
  if (/^(true|yes|false|no)$/i.test(value)) return /^(true|yes)$/i.test(value);
  throw new UsageError(`${key} must be true or false, not ${JSON.stringify(value)}`);
}

function relativePath(key: string, value: unknown, where: string): string {
  const fix = `Set ${key} to a relative path inside the ${where}.`;
  if (typeof value !== "string" || value === "") throw new UsageError(`${key} must be a path`, { fix });
  const path = confinedPath(value);
  if (path === undefined) throw new UsageError(`${key} ${value} is not a file inside the ${where}`, { fix });
  return path;
}

function inputPath(value: unknown, root: string): string {
  const path = resolve(root, relativePath("input", value, "project"));
  if (isInsideFolder(realPath(path), realPath(root))) return path;
  throw new UsageError(`input ${value} is a link that leads out of the project`, { fix: "Copy the file in." });
}

function readJob(entry: unknown, root: string): Job {
  if (typeof entry !== "object" || entry === null || Array.isArray(entry)) {
    throw new UsageError("expected a mapping with input and output, or a list of such mappings");
  }
  const { input, output: writtenOutput, ...rest } = entry as Record<string, unknown>;
  // The values are unchecked text until resolveOutputOptions has seen them.
  const options: OutputOptions & ReadPricesOptions = Object.fromEntries(
    Object.entries(rest).map(([key, value]) => [
      key.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
      optionValue(key, value),
    ]),
  );
  const inputs = (Array.isArray(input) && input.length > 0 ? input : [input]).map((path) => inputPath(path, root));
  const output = relativePath("output", writtenOutput, "package");
  if (!/\.lua$/i.test(output)) throw new UsageError(`output ${output} must end in .lua`);
  return { inputs, output, options: { ...options, ...resolveOutputOptions(output, options) } };
}

function companionsOf({ output, options }: Job): [path: string, text: string][] {
  return Array.from(companionFiles(output, options), ([path, text]) => [path.replaceAll("\\", "/"), text]);
}

function readJobs(setting: unknown, { root, pkgmetaFile, line }: SettingContext): Job[] {
  try {
    const jobs = (Array.isArray(setting) ? setting : [setting]).map((entry) => readJob(entry, root));
    const paths = jobs.flatMap((job) => [job.output, ...companionsOf(job).map(([path]) => path)]);
    const lowered = paths.map((path) => path.toLowerCase());
    const repeated = paths.find((path, index) => lowered.indexOf(path.toLowerCase()) !== index);
    if (repeated) throw new UsageError(`two libraries write ${repeated}`, { fix: "Give each a folder of its own." });
    return jobs;
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new InputError(`addonsmith.prices: ${error.message}`, { file: pkgmetaFile, line, fix: error.fix });
  }
}

/** Generates what `addonsmith.prices` in .pkgmeta asks for. Every scalar in `setting` is a string. Writes nothing. */
export async function generateConfiguredPrices(setting: unknown, context: SettingContext): Promise<ConfiguredPrices> {
  const jobs = readJobs(setting, context);
  const files = new Map<string, Buffer>();
  const warnings: Warning[] = [];
  for (const job of jobs) {
    const data = await readPrices(job.inputs, job.options);
    const { source } = await generatePriceLibrary(data.prices, job.options);
    files.set(job.output, Buffer.from(source));
    for (const [path, text] of companionsOf(job)) files.set(path, Buffer.from(text));
    const advice = adviceOn(job.options).map((warning) => ({
      ...warning,
      file: context.pkgmetaFile,
      line: context.line,
    }));
    warnings.push(...data.warnings, ...advice);
  }
  return { files, warnings };
}
