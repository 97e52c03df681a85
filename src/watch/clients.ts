import { readFileSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Flavour, flavourNamed, flavourOfInterface } from "../addon/flavours.js";
import { columnByKey, interfaceOf } from "../interface/version-table.js";
import { namesIn } from "../tree/leftovers.js";
import { realPath } from "../tree/paths.js";

/** A place to install into. */
export interface Client {
  /** It need not exist yet. */
  readonly addonsDir: string;
  readonly flavour: Flavour | undefined;
  /** Such as `_retail_`, for one that was found in the game's folder, and not named by itself. */
  readonly name?: string;
}

/** For a client that the launcher's files do not describe. Classic's folders pass from game to game, so those come first. */
const USUAL_GAMES = new Map([
  ["_retail_", "retail"],
  ["_ptr_", "retail"],
  ["_xptr_", "retail"],
  ["_beta_", "retail"],
  ["_forever_", "forever"],
  ["_classic_", "mists"],
  ["_classic_ptr_", "mists"],
  ["_classic_era_", "classic"],
  ["_classic_era_ptr_", "classic"],
  ["_anniversary_", "bcc"],
  ["_classic_titan_", "titan"],
]);

const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

function textIn(folder: string, name: string): string {
  const path = join(folder, name);
  return statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, "utf8") : "";
}

/** A client's `.flavor.info` names its product, and `.build.info` beside the clients gives each product's version. */
function flavourOfClient(folder: string): Flavour | undefined {
  const product = textIn(folder, ".flavor.info").trim().split(/\s/).at(-1) ?? "";
  const version = columnByKey(textIn(dirname(folder), ".build.info"), "product", "version")?.get(product);
  const number = interfaceOf(version ?? "");
  return number ? flavourOfInterface(number) : flavourNamed(USUAL_GAMES.get(basename(folder).toLowerCase()) ?? "");
}

/** In the letter case that it has on disk, if it is there. */
function childOf(folder: string, name: string): string {
  return join(folder, namesIn(folder).find((other) => other.toLowerCase() === name.toLowerCase()) ?? name);
}

function clientAt(folder: string): Client {
  return { addonsDir: realPath(childOf(childOf(folder, "Interface"), "AddOns")), flavour: flavourOfClient(folder) };
}

function isClient(folder: string): boolean {
  const { addonsDir, flavour } = clientAt(folder);
  return flavour !== undefined || isFolder(addonsDir) || namesIn(folder).some((name) => /^wow\w*\.exe$/i.test(name));
}

/** The clients in the game's folder; or the one that a client's, an Interface or an AddOns folder belongs to. */
export function clientsIn(folder: string): Client[] {
  const own = basename(folder).toLowerCase();
  if (own === "addons") return [{ addonsDir: folder, flavour: flavourOfClient(dirname(dirname(folder))) }];
  if (own === "interface") return [clientAt(dirname(folder))];
  const names = namesIn(folder).filter(
    (name) => /^_.+_$/.test(name) && isFolder(join(folder, name)) && isClient(join(folder, name)),
  );
  if (names.length > 0) return names.sort().map((name) => ({ ...clientAt(join(folder, name)), name }));
  return [isClient(folder) ? clientAt(folder) : { addonsDir: folder, flavour: undefined }];
}
