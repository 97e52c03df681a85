import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { flavourOfInterface } from "../addon/flavours.js";
import { InputError } from "../errors.js";
import { decodeText } from "../tree/text.js";
import { BuildNames } from "./build-names.js";
import type { Build } from "./combine.js";

/** One product of wowless: what the client's own code offers, before any of Blizzard's Lua has run. */
export interface ApiBuild extends Build {
  /** As "12.1.0". */
  readonly version: string;
  readonly build: string;
  readonly interfaceNumber: number;
}

/** The released products. Test realms are left out, since their names may never ship. */
const PRODUCTS = ["wow", "wow_classic_era", "wow_anniversary", "wow_classic", "wow_classic_titan"];

type Mapping = Readonly<Record<string, unknown>>;

const mapping = (value: unknown): Mapping => (typeof value === "object" && value !== null ? (value as Mapping) : {});
const keysOf = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : Object.keys(mapping(value)));

async function readYaml(file: string): Promise<Mapping> {
  const { parseDocument } = await import("yaml");
  // All scalars stay text: other schemas turn keys such as On and Null into other types.
  const document = parseDocument(await decodeText(readFileSync(file)), { schema: "failsafe", uniqueKeys: false });
  const [fault] = document.errors;
  const contents = fault ? {} : mapping(document.toJS());
  if (Object.keys(contents).length > 0) return contents;
  throw new InputError(fault ? `is not valid YAML (${fault.code})` : "lists no names", {
    file,
    line: fault?.linePos?.[0].line,
    fix: "Use a whole, unchanged copy of the source.",
  });
}

function addConstants(names: BuildNames, path: string, value: unknown): void {
  const members = Object.entries(mapping(value));
  names.addApi(path, members.length > 0 ? "table" : "constant");
  for (const [key, member] of members) addConstants(names, `${path}.${key}`, member);
}

function addWidgets(names: BuildNames, objects: Mapping): void {
  const types = Object.entries(objects).map(([type, object]) => {
    const { inherits, methods } = mapping(object);
    return [type, { inherits: keysOf(inherits), methods: keysOf(methods) }] as const;
  });
  names.addWidgets(new Map(types));
}

async function readProduct(folder: string): Promise<BuildNames> {
  const read = (name: string): Promise<Mapping> => readYaml(join(folder, `${name}.yaml`));
  // Older commits keep the enums among the globals, and one XML file for all products.
  const readIfThere = async (name: string): Promise<Mapping> =>
    existsSync(join(folder, `${name}.yaml`)) ? read(name) : {};
  const names = new BuildNames();
  for (const [name, api] of Object.entries(await read("apis"))) {
    const { secureonly, platform } = mapping(api);
    if (secureonly === "true" || platform) names.addGlobal(name, "function", false);
    else names.addApi(name, "function");
  }
  for (const [name, value] of Object.entries(await read("globals"))) addConstants(names, name, value);
  for (const [name, definition] of Object.entries(await readIfThere("enums")))
    addConstants(names, `Enum.${name}`, mapping(definition).values);
  for (const name of keysOf(await read("events"))) names.events.add(name);
  addWidgets(names, await read("uiobjects"));
  for (const [name, element] of Object.entries(await readIfThere("xml"))) {
    names.xml.add(name.toLowerCase());
    for (const attribute of keysOf(mapping(element).attributes)) names.xml.add(`@${attribute.toLowerCase()}`);
  }
  return names;
}

function productFolders(root: string): string[] {
  const folders = PRODUCTS.map((product) => join(root, "data/products", product));
  return folders.filter((folder) => existsSync(join(folder, "build.yaml")));
}

export function isApiSource(root: string): boolean {
  return productFolders(root).length > 0;
}

/** Reads a checkout of wowless. A product's flavour follows from its Interface number, since products move on. */
export async function readApiSource(root: string): Promise<ApiBuild[]> {
  const builds: ApiBuild[] = [];
  for (const folder of productFolders(root)) {
    const file = join(folder, "build.yaml");
    const { version, build, tocversion } = await readYaml(file);
    const interfaceNumber = Number(tocversion);
    if (!/^\d+(\.\d+){3}$/.test(`${version}.${build}`) || !(interfaceNumber > 0))
      throw new InputError("lacks the version, build or tocversion", { file, fix: "Use a newer copy of the source." });
    const flavour = flavourOfInterface(interfaceNumber).id;
    if (builds.some((earlier) => earlier.flavour === flavour)) continue;
    const names = await readProduct(folder);
    builds.push({ flavour, version: String(version), build: `${version}.${build}`, interfaceNumber, names });
  }
  return builds;
}
