import { resolve } from "node:path";
import { flavourNamed, GAME_TYPES, type GameType } from "../addon/flavours.js";
import { InputError, UsageError, type Warning } from "../errors.js";
import { suggestion } from "../suggest.js";
import { confinedPath, isInsideFolder, realPath } from "../tree/paths.js";
import { adviceOn } from "./advice.js";
import { companionFiles, type NamedOutputOptions, type OutputOptions, resolveOutputOptions } from "./files.js";
import { type GameLibrary, libraryForGames } from "./games.js";
import { generatePriceLibrary } from "./generate.js";
import { parseDigits, type ReadPricesOptions } from "./options.js";
import { readPrices } from "./read.js";

export interface SettingContext {
  readonly root: string;
  readonly pkgmetaFile: string;
  readonly line: number | undefined;
  /** The games that the package is built for. */
  readonly games: readonly GameType[];
}

export interface ConfiguredPrices {
  /** By path within the package, with forward slashes. */
  readonly files: Map<string, Buffer>;
  readonly warnings: Warning[];
}

/** Files, and the games that take their prices from them. */
interface Input {
  readonly games: readonly GameType[];
  readonly files: readonly string[];
}

interface Job {
  readonly inputs: readonly Input[];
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

function inputPaths(value: unknown, root: string): string[] {
  return (Array.isArray(value) && value.length > 0 ? value : [value]).map((path) => inputPath(path, root));
}

/** `input` is a file, a list, or a mapping from each game to one of those or to `none`. */
function readInputs(input: unknown, { root, games }: SettingContext): Input[] {
  if (typeof input !== "object" || input === null || Array.isArray(input))
    return [{ games, files: inputPaths(input, root) }];
  const byGame = new Map<GameType, string[]>();
  for (const [name, value] of Object.entries(input)) {
    const game = flavourNamed(name)?.type;
    if (!game)
      throw new UsageError(`input names "${name}", which is not a game`, { fix: suggestion(name, GAME_TYPES) });
    if (byGame.has(game)) throw new UsageError(`input names ${game} twice`, { fix: `Remove "${name}".` });
    byGame.set(game, value === "none" ? [] : inputPaths(value, root));
  }
  const byFiles = new Map<string, Input>();
  for (const game of games) {
    const files = byGame.get(game);
    const fix = `Add "${game}: FILE" under input, or "${game}: none" if that game needs no prices.`;
    if (!files) throw new UsageError(`the package is for ${game}, which has no input`, { fix });
    const key = files.join("\0");
    if (files.length > 0) byFiles.set(key, { files, games: [...(byFiles.get(key)?.games ?? []), game] });
  }
  return [...byFiles.values()];
}

function readJob(entry: unknown, context: SettingContext): Job {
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
  const inputs = readInputs(input, context);
  const output = relativePath("output", writtenOutput, "package");
  if (!/\.lua$/i.test(output)) throw new UsageError(`output ${output} must end in .lua`);
  return { inputs, output, options: { ...options, ...resolveOutputOptions(output, options) } };
}

function companionsOf({ output, options }: Job): [path: string, text: string][] {
  return Array.from(companionFiles(output, options), ([path, text]) => [path.replaceAll("\\", "/"), text]);
}

function readJobs(setting: unknown, context: SettingContext): Job[] {
  const { pkgmetaFile, line } = context;
  try {
    const jobs = (Array.isArray(setting) ? setting : [setting]).map((entry) => readJob(entry, context));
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
    const libraries: GameLibrary[] = [];
    for (const { games, files: inputs } of job.inputs) {
      const data = await readPrices(inputs, job.options);
      warnings.push(...data.warnings);
      libraries.push({ games, source: (await generatePriceLibrary(data.prices, job.options)).source });
    }
    files.set(job.output, Buffer.from(libraryForGames(libraries, context.games)));
    for (const [path, text] of companionsOf(job)) files.set(path, Buffer.from(text));
    const advice = adviceOn(job.options).map((warning) => ({
      ...warning,
      file: context.pkgmetaFile,
      line: context.line,
    }));
    warnings.push(...advice);
  }
  return { files, warnings };
}
