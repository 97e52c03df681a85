import { flavourOfInterface } from "../addon/flavours.js";
import { type ApiBuild, chooseProducts, type Product, readProduct, type SkippedProduct } from "./api-source.js";
import { type Build, type CurrentBuild, combineBuilds } from "./combine.js";
import { type GameDataFile, MARK, type MarkTableName } from "./file.js";
import { keepClient } from "./keep.js";
import { globalStringsIn } from "./list-source.js";
import {
  addStrings,
  byFlavour,
  type DeriveOptions,
  folderOf,
  notA,
  openUis,
  readFallbacks,
  readOlder,
  titleOf,
} from "./reading.js";
import {
  buildsIn,
  DEFAULT_API,
  DEFAULT_HISTORY,
  DEFAULT_UI,
  olderBuildsAmong,
  parseSource,
  type Source,
} from "./sources.js";
import { rowsOf } from "./table.js";
import { addUiNames, type UiSource } from "./ui-source.js";

export interface ClientSummary {
  readonly flavour: string;
  readonly build: string;
  readonly interfaceNumber: number;
  /** Without it, nothing that the UI defines counts as absent. */
  readonly wholeUi: boolean;
  readonly globals: number;
  readonly events: number;
  readonly templates: number;
  readonly globalStrings: number;
  readonly olderBuilds: number;
  /** The sources disagree on this client's patch, so its data is that of an earlier run. */
  readonly kept: boolean;
}

export interface Derived {
  readonly data: GameDataFile;
  readonly clients: ClientSummary[];
  readonly testRealms: ClientSummary[];
  readonly skipped: SkippedProduct[];
}

/** Adds Blizzard's UI to a client's names. `lack` says what then cannot be judged, and why. */
async function withUi(
  api: ApiBuild,
  ui: UiSource | undefined,
  others: readonly UiSource[],
): Promise<CurrentBuild & Product & { lack?: string }> {
  const partly = (lack: string, hasFallbacks: boolean) => ({ ...api, wholeUi: false, hasFallbacks, lack });
  // What a test realm's API drops is worth a warning even if a fallback is to stand in for it.
  if (!ui) return partly("no source of Blizzard's UI was given", api.isTest);
  const isInconsistent = ui.version !== undefined && ui.version !== api.version;
  const mismatch = `the UI is that of ${ui.version}, but the API that of ${api.version}`;
  if (isInconsistent && api.isTest) return partly(mismatch, true);
  const gaps = await addUiNames(api.names, ui, flavourOfInterface(api.interfaceNumber), others);
  if (isInconsistent) return { ...partly(mismatch, false), isInconsistent };
  if (gaps.length === 0) return { ...api, wholeUi: true, hasFallbacks: true };
  const hasFallbacks = gaps.every((gap) => gap.includes("/") && !/deprecat|compat/i.test(gap));
  return partly(
    `the UI lacks a readable ${gaps[0]}${gaps.length > 1 ? ` and ${gaps.length - 1} more` : ""}`,
    hasFallbacks,
  );
}

function countsOf({ tables }: GameDataFile, column: number) {
  const lacking: readonly string[] = [MARK.unknown, MARK.removed, MARK.elsewhere];
  const count = (table: MarkTableName): number =>
    [...rowsOf(tables[table]).values()].filter((marks) => !lacking.includes(marks.charAt(column))).length;
  return {
    globals: count("globals"),
    events: count("events"),
    templates: count("templates"),
    globalStrings: count("strings"),
  };
}

/** Fetches the sources and works out each client's names. `earlier` stands in for a client whose sources disagree. */
export async function deriveGameData(options: DeriveOptions, earlier?: GameDataFile): Promise<Derived> {
  const given = (written: string | undefined, usual: Source): Source | undefined =>
    written ? parseSource(written) : options.api === undefined ? usual : undefined;
  const apiSource = given(options.api, DEFAULT_API) ?? parseSource(options.api ?? "");
  const [history, fallbacks] = [given(options.history, DEFAULT_HISTORY), given(options.fallbacks, DEFAULT_UI)];
  const stringSources = byFlavour(options.strings);
  const olderSources = options.older?.map(parseSource) ?? [];

  const apiRoot = await folderOf(apiSource, options);
  const { chosen, skipped } = await chooseProducts(apiRoot);
  if (chosen.length === 0) {
    const reasons = skipped.map(({ product, reason }) => `${product}: ${reason}.`).join(" ");
    throw notA(apiSource, "a copy of wowless with a live game", reasons || "Give the folder that holds data/products.");
  }
  const uis = await openUis(chosen, options);
  const tagged = history ? await buildsIn(history) : [];
  const live = chosen.filter(({ isTest }) => !isTest);
  const liveUis = live.flatMap(({ product }) => uis.get(product) ?? []);

  const current = [];
  for (const product of chosen) {
    options.onProgress?.(`Finding the names of ${titleOf(product)}`);
    const api = await readProduct(product);
    const named = product.isTest ? undefined : stringSources.get(product.flavour);
    const tag = tagged.find(({ ref }) => ref === product.version);
    if (named) await addStrings(api, named, options);
    else if (tag) for (const name of globalStringsIn(await folderOf(tag, options))) api.names.strings.add(name);
    current.push(await withUi(api, uis.get(product.product), liveUis));
  }

  const numbers = new Map(live.map(({ flavour, interfaceNumber }) => [flavour, interfaceNumber]));
  const older: Build[] = [];
  for (const source of [...olderBuildsAmong(tagged, numbers), ...olderSources])
    older.push(...(await readOlder(source, options)));
  if (fallbacks) older.unshift(...(await readFallbacks(fallbacks, numbers.get("retail") ?? 0, options)));

  let data = combineBuilds(current, older);
  const summaries = current.map((client, column): ClientSummary => {
    const { flavour, lack } = client;
    const kept = client.isInconsistent && earlier && keepClient(data, column, earlier);
    if (kept) data = kept;
    const { build, interfaceNumber, wholeUi } = data.clients[column] ?? client;
    const unchecked = client.hasFallbacks ? "the UI's names" : "globals and templates";
    if (lack)
      options.onWarning?.({
        message: `${titleOf(client)}: ${lack}, so ${kept ? `the data of ${build} is kept` : `${unchecked} are not checked there`}`,
        fix: client.isInconsistent
          ? "Run this again when both sources have the patch, mostly within a few days."
          : `Give the whole UI of ${client.version} with --${client.isTest ? "test-ui" : "ui"} ${flavour}=FOLDER.`,
      });
    const olderBuilds = older.filter((other) => other.flavour === flavour).length;
    return { flavour, build, interfaceNumber, wholeUi, ...countsOf(data, column), olderBuilds, kept: Boolean(kept) };
  });
  return { data, clients: summaries.slice(0, live.length), testRealms: summaries.slice(live.length), skipped };
}
