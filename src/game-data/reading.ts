import type { Flavour } from "../addon/flavours.js";
import { InputError, UsageError, type Warning } from "../errors.js";
import { type ApiBuild, chooseProducts, isApiSource, type Product, readProduct } from "./api-source.js";
import { BuildNames } from "./build-names.js";
import type { Build } from "./combine.js";
import { globalStringsIn, isListSource, readListSource, versionOfLists } from "./list-source.js";
import {
  branchesOf,
  buildsIn,
  buildsWithFallbacks,
  DEFAULT_UI,
  defaultUi,
  describeSource,
  fetchSource,
  parseSource,
  type Source,
} from "./sources.js";
import { addOlderFallbacks, addUiNames, openUiSource, type UiSource } from "./ui-source.js";

/* Opens the sources that the options name, and tells a wrong one from a right one. */

/** Each source is `[FLAVOUR=]LOCATION[#REF]`. With `api`, no default source is used. */
export interface DeriveOptions {
  readonly api?: string | undefined;
  readonly ui?: readonly string[] | undefined;
  readonly testUi?: readonly string[] | undefined;
  readonly strings?: readonly string[] | undefined;
  readonly older?: readonly string[] | undefined;
  readonly history?: string | undefined;
  readonly fallbacks?: string | undefined;
  readonly onProgress?: ((message: string) => void) | undefined;
  readonly onWarning?: ((warning: Warning) => void) | undefined;
}

export function notA(source: Source, what: string, fix: string): InputError {
  return new InputError(`${describeSource(source)} is not ${what}`, { fix });
}

function flavourOf(source: Source): Flavour {
  if (source.flavour) return source.flavour;
  throw new UsageError(`${describeSource(source)} does not say which client it is for`, {
    fix: "Put the flavour before it, as in retail=FOLDER.",
  });
}

export function folderOf(source: Source, { onProgress }: DeriveOptions): Promise<string> {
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

export const titleOf = ({ flavour, isTest }: Product): string => (isTest ? `${flavour}'s test realm` : flavour);

export function byFlavour(written: readonly string[] = []): Map<string, Source> {
  return new Map(written.map(parseSource).map((source) => [flavourOf(source).id, source]));
}

export async function openUis(products: readonly Product[], options: DeriveOptions): Promise<Map<string, UiSource>> {
  const [live, test] = [byFlavour(options.ui), byFlavour(options.testUi)];
  const has = (id: string, isTest: boolean): boolean =>
    products.some((product) => product.flavour === id && product.isTest === isTest);
  for (const id of live.keys())
    if (!has(id, false))
      options.onWarning?.({ message: `${id}: the API source has no such client, so its UI is not used` });
  for (const id of test.keys())
    if (!has(id, true))
      options.onWarning?.({ message: `${id}: the API source has no test realm that is ahead, so its UI is not used` });

  const branches = options.api === undefined ? await branchesOf(DEFAULT_UI) : [];
  const uis = new Map<string, UiSource>();
  for (const { product, flavour, isTest } of products) {
    const usual = defaultUi(product);
    const source = (isTest ? test : live).get(flavour) ?? (branches.includes(usual.ref ?? "") ? usual : undefined);
    if (source) uis.set(product, await openUi(source, options));
  }
  return uis;
}

export async function addStrings(api: ApiBuild, source: Source, options: DeriveOptions): Promise<void> {
  const root = await folderOf(source, options);
  const [strings, version = api.version] = [globalStringsIn(root), versionOfLists(root)];
  if (strings.length === 0)
    throw notA(source, "a source of global strings", "Give a copy of BlizzardInterfaceResources.");
  if (version === api.version) for (const name of strings) api.names.strings.add(name);
  else
    options.onWarning?.({
      message: `${titleOf(api)}: the global strings are those of ${version}, but the API that of ${api.version}, so they are not checked there`,
    });
}

export async function readOlder(source: Source, options: DeriveOptions): Promise<Build[]> {
  const root = await folderOf(source, options);
  if (isApiSource(root)) {
    const { chosen } = await chooseProducts(root);
    return Promise.all(chosen.filter(({ isTest }) => !isTest).map(readProduct));
  }
  if (isListSource(root)) return [{ flavour: flavourOf(source).id, names: readListSource(root) }];
  const ui = await openUiSource(root);
  if (!ui)
    throw notA(source, "a source of names", "Give a copy of wowless, wow-ui-source or BlizzardInterfaceResources.");
  const names = new BuildNames();
  addOlderFallbacks(names, ui);
  await addUiNames(names, ui, flavourOf(source));
  return [{ flavour: flavourOf(source).id, names }];
}

/** The newest is read whole, which shows where the functions went that the current patch took without a fallback. */
export async function readFallbacks(repository: Source, retail: number, options: DeriveOptions): Promise<Build[]> {
  const builds = buildsWithFallbacks(await buildsIn(repository), retail);
  const newest = builds.pop();
  const names = new BuildNames();
  for (const source of builds) addOlderFallbacks(names, await openUi(source, options));
  return [{ flavour: "", names }, ...(newest ? await readOlder(newest, options) : [])];
}
