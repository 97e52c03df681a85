import { type Flavour, flavourOfInterface } from "../addon/flavours.js";
import { InputError, UsageError, type Warning } from "../errors.js";
import { type ApiBuild, isApiSource, readApiSource } from "./api-source.js";
import { BuildNames } from "./build-names.js";
import { type Build, type CurrentBuild, combineBuilds } from "./combine.js";
import type { GameDataFile } from "./file.js";
import { isListSource, readListSource } from "./list-source.js";
import {
  DEFAULT_API,
  DEFAULT_HISTORY,
  defaultUi,
  describeSource,
  fetchSource,
  olderBuildsIn,
  parseSource,
  type Source,
} from "./sources.js";
import { addUiNames, openUiSource, type UiSource } from "./ui-source.js";

/** Each source is `[FLAVOUR=]LOCATION[#REF]`. With `api`, no default source is used. */
export interface DeriveOptions {
  readonly api?: string | undefined;
  readonly ui?: readonly string[] | undefined;
  readonly older?: readonly string[] | undefined;
  readonly history?: string | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

export interface ClientSummary {
  readonly flavour: string;
  readonly build: string;
  readonly interfaceNumber: number;
  /** Without it, nothing that the UI defines counts as absent. */
  readonly wholeUi: boolean;
  readonly globals: number;
  readonly events: number;
  readonly templates: number;
  readonly olderBuilds: number;
}

function notA(source: Source, what: string, fix: string): InputError {
  return new InputError(`${describeSource(source)} is not ${what}`, { fix });
}

function flavourOf(source: Source): Flavour {
  if (source.flavour) return source.flavour;
  throw new UsageError(`${describeSource(source)} does not say which client it is for`, {
    fix: "Put the flavour before it, as in retail=FOLDER.",
  });
}

function folderOf(source: Source, { onProgress }: DeriveOptions): Promise<string> {
  onProgress?.(`Reading ${describeSource(source)}`);
  return fetchSource(source);
}

async function openUi(source: Source, options: DeriveOptions): Promise<UiSource> {
  const ui = await openUiSource(await folderOf(source, options));
  if (ui) return ui;
  throw notA(
    source,
    "a copy of Blizzard's UI",
    "Give a checkout of wow-ui-source, or an export's BlizzardInterfaceCode.",
  );
}

/** Adds Blizzard's UI to a client's names, and warns of what cannot be judged for lack of it. */
async function withUi(
  api: ApiBuild,
  uis: ReadonlyMap<string, UiSource>,
  options: DeriveOptions,
): Promise<CurrentBuild> {
  const partly = (cause: string, hasFallbacks: boolean): CurrentBuild => {
    options.onWarning?.({
      message: `${api.flavour}: ${cause}, so ${hasFallbacks ? "the UI's names" : "globals and templates"} are not checked there`,
      fix: `Give the whole UI of ${api.version} with --ui ${api.flavour}=FOLDER.`,
    });
    return { ...api, wholeUi: false, hasFallbacks };
  };
  const ui = uis.get(api.flavour);
  if (!ui) return partly("no source of Blizzard's UI was given", false);
  options.onProgress?.(`Finding the names of ${api.flavour}`);
  const gaps = await addUiNames(api.names, ui, flavourOfInterface(api.interfaceNumber), [...uis.values()]);
  if (ui.version && ui.version !== api.version)
    return partly(`the UI is that of ${ui.version}, but the API that of ${api.version}`, false);
  if (gaps.length === 0) return { ...api, wholeUi: true, hasFallbacks: true };
  const hasFallbacks = gaps.every((gap) => gap.includes("/") && !/deprecat|compat/i.test(gap));
  return partly(
    `the UI lacks a readable ${gaps[0]}${gaps.length > 1 ? ` and ${gaps.length - 1} more` : ""}`,
    hasFallbacks,
  );
}

async function readOlder(source: Source, options: DeriveOptions): Promise<Build[]> {
  const root = await folderOf(source, options);
  if (isApiSource(root)) return readApiSource(root);
  if (isListSource(root)) return [{ flavour: flavourOf(source).id, names: readListSource(root) }];
  const ui = await openUiSource(root);
  if (!ui)
    throw notA(source, "a source of names", "Give a copy of wowless, wow-ui-source or BlizzardInterfaceResources.");
  const names = new BuildNames();
  await addUiNames(names, ui, flavourOf(source));
  return [{ flavour: flavourOf(source).id, names }];
}

/** Fetches the sources and works out each client's names. */
export async function deriveGameData(
  options: DeriveOptions,
): Promise<{ data: GameDataFile; clients: ClientSummary[] }> {
  const usesDefaults = options.api === undefined;
  const apiSource = options.api === undefined ? DEFAULT_API : parseSource(options.api);
  const uiSources = new Map(options.ui?.map(parseSource).map((source) => [flavourOf(source), source]));
  const olderSources = options.older?.map(parseSource) ?? [];
  const history = options.history ? parseSource(options.history) : usesDefaults && DEFAULT_HISTORY;

  const apis = await readApiSource(await folderOf(apiSource, options));
  if (apis.length === 0) throw notA(apiSource, "a copy of wowless", "Give the folder that holds data/products.");
  for (const { id } of uiSources.keys())
    if (!apis.some(({ flavour }) => flavour === id))
      options.onWarning?.({ message: `${id}: the API source has no such client, so its UI is not used` });

  const uis = new Map<string, UiSource>();
  for (const flavour of apis.map(({ interfaceNumber }) => flavourOfInterface(interfaceNumber))) {
    const source = uiSources.get(flavour) ?? (usesDefaults ? defaultUi(flavour) : undefined);
    if (source) uis.set(flavour.id, await openUi(source, options));
  }
  const current: CurrentBuild[] = [];
  for (const api of apis) current.push(await withUi(api, uis, options));

  const numbers = new Map(apis.map(({ flavour, interfaceNumber }) => [flavour, interfaceNumber]));
  if (history) olderSources.push(...(await olderBuildsIn(history, numbers)));
  const older: Build[] = [];
  for (const source of olderSources) older.push(...(await readOlder(source, options)));

  const clients = current.map(({ flavour, build, interfaceNumber, wholeUi, names }) => ({
    flavour,
    build,
    interfaceNumber,
    wholeUi,
    globals: names.globals.size,
    events: names.events.size,
    templates: names.templates.size,
    olderBuilds: older.filter((other) => other.flavour === flavour).length,
  }));
  return { data: combineBuilds(current, older), clients };
}
