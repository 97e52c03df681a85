import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { FLAVOURS, flavourOfInterface } from "../addon/flavours.js";
import { InputError } from "../errors.js";
import { decodeText } from "../tree/text.js";
import { BuildNames } from "./build-names.js";
import type { Choice } from "./details.js";

/** A folder of wowless, which is one build of one game. */
export interface Product {
  /** As "wow_classic_era". */
  readonly product: string;
  readonly folder: string;
  readonly flavour: string;
  /** As "12.1.0". */
  readonly version: string;
  readonly build: string;
  readonly interfaceNumber: number;
  readonly isTest: boolean;
}

export interface SkippedProduct {
  readonly product: string;
  readonly build: string;
  readonly reason: string;
}

/** What the client's own code offers, before any of Blizzard's Lua has run. */
export interface ApiBuild extends Product {
  readonly names: BuildNames;
}

/** A product's own `test` field is false on public test realms. */
const TEST_REALM = /^wowt$|ptr|beta|alpha|dev|test/;

type Mapping = Readonly<Record<string, unknown>>;

const mapping = (value: unknown): Mapping => (typeof value === "object" && value !== null ? (value as Mapping) : {});
const keysOf = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : Object.keys(mapping(value)));
const listOf = (value: unknown): Mapping[] => (Array.isArray(value) ? value.map(mapping) : []);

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

/** The client reads a missing flag as false. */
function requiredArguments({ inputs, instride }: Mapping): string[] {
  const all = listOf(inputs);
  const fixed = all.slice(0, all.length - Number(instride ?? 0));
  const last = fixed.findLastIndex(
    (input) => input.nilable !== "true" && !("default" in input) && !/^(boolean|any|unknown)$/.test(String(input.type)),
  );
  // Where an optional argument comes before a required one, it may be left out altogether.
  const required = fixed.slice(0, last + 1).filter((input) => input.nilable !== "true" && !("default" in input));
  return required.map(({ name }) => (typeof name === "string" && /^\w+$/.test(name) ? name : "?"));
}

function addChoices(names: BuildNames, objects: Mapping, constants: Mapping): void {
  const choiceOf = (index: number, set: unknown): Choice[] => {
    const values = Object.hasOwn(constants, String(set)) ? keysOf(constants[String(set)]) : [];
    return values.length > 0 ? [{ index, values }] : [];
  };
  for (const object of Object.values(objects)) {
    for (const [name, method] of Object.entries(mapping(mapping(object).methods))) {
      // SetPoint has too many forms to be documented, but each starts with a point.
      const choices =
        name === "SetPoint"
          ? choiceOf(0, "FramePoint")
          : listOf(mapping(method).inputs).flatMap(({ type }, index) => choiceOf(index, mapping(type).stringenum));
      names.choices.set(name, [...(names.choices.get(name) ?? []), choices]);
    }
  }
}

export async function readProduct(product: Product): Promise<ApiBuild> {
  const { folder } = product;
  const read = (name: string): Promise<Mapping> => readYaml(join(folder, `${name}.yaml`));
  // Older commits keep the enums among the globals, and one XML file for all products.
  const readIfThere = async (name: string): Promise<Mapping> =>
    existsSync(join(folder, `${name}.yaml`)) ? read(name) : {};
  const names = new BuildNames();
  for (const [name, api] of Object.entries(await read("apis"))) {
    const { secureonly, platform } = mapping(api);
    if (secureonly === "true" || platform) names.addGlobal(name, "function", false);
    else names.addApi(name, "function");
    names.required.set(name, requiredArguments(mapping(api)));
  }
  for (const [name, value] of Object.entries(await read("globals"))) addConstants(names, name, value);
  for (const [name, definition] of Object.entries(await readIfThere("enums")))
    addConstants(names, `Enum.${name}`, mapping(definition).values);
  for (const [name, event] of Object.entries(await read("events"))) {
    names.events.add(name);
    if (mapping(event).restricted === "true") names.forbiddenEvents.add(name);
  }
  const widgets = await readIfThere("uiobjects");
  addWidgets(names, widgets);
  addChoices(names, widgets, await readIfThere("stringenums"));
  for (const object of Object.values(await readIfThere("luaobjects")))
    for (const method of keysOf(mapping(object).methods)) names.members.add(method);
  for (const [name, element] of Object.entries(await readIfThere("xml"))) {
    names.xml.add(name.toLowerCase());
    for (const attribute of keysOf(mapping(element).attributes)) names.xml.add(`@${attribute.toLowerCase()}`);
  }
  return { ...product, names };
}

function productsIn(root: string): string[] {
  const folder = join(root, "data/products");
  const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
  return names.filter((name) => existsSync(join(folder, name, "build.yaml")));
}

export function isApiSource(root: string): boolean {
  return productsIn(root).length > 0;
}

async function openProduct(root: string, product: string): Promise<Product> {
  const folder = join(root, "data/products", product);
  const file = join(folder, "build.yaml");
  const { version, build, tocversion, test } = await readYaml(file);
  const interfaceNumber = Number(tocversion);
  if (!/^\d+(\.\d+){3}$/.test(`${version}.${build}`) || !(interfaceNumber > 0))
    throw new InputError("lacks the version, build or tocversion", { file, fix: "Use a newer copy of the source." });
  const flavour = flavourOfInterface(interfaceNumber).id;
  const isTest = test === "true" || TEST_REALM.test(product);
  return { product, folder, flavour, version: String(version), build: `${version}.${build}`, interfaceNumber, isTest };
}

function reasonToSkip(product: Product, chosen: readonly Product[]): string | undefined {
  const { interfaces, title } = flavourOfInterface(product.interfaceNumber);
  if (product.interfaceNumber < interfaces[0] || product.interfaceNumber > interfaces[1])
    return `Interface ${product.interfaceNumber} is of no game that this addonsmith knows`;
  if (!existsSync(join(product.folder, "apis.yaml"))) return "it lists no functions";
  const [live, test] = chosen.filter(({ flavour }) => flavour === product.flavour);
  if (!product.isTest) return live && `${live.product} is the live build of ${title}`;
  if (!live) return `it is a test realm, and ${title} has no live build`;
  if (product.interfaceNumber <= live.interfaceNumber) return `this test realm is not ahead of ${live.version}`;
  return test && `the test realm ${test.product} has ${test.version}`;
}

/**
 * Picks from a checkout of wowless each flavour's live build, then its newest test realm that is ahead. A product's
 * flavour follows from its Interface number, since products come and move on.
 */
export async function chooseProducts(root: string): Promise<{ chosen: Product[]; skipped: SkippedProduct[] }> {
  const products = await Promise.all(productsIn(root).map((name) => openProduct(root, name)));
  const live = products.filter(({ isTest }) => !isTest).sort((a, b) => a.product.length - b.product.length);
  const tests = products.filter(({ isTest }) => isTest).sort((a, b) => b.interfaceNumber - a.interfaceNumber);
  const chosen: Product[] = [];
  const skipped: SkippedProduct[] = [];
  for (const each of [...live, ...tests]) {
    const reason = reasonToSkip(each, chosen);
    if (reason) skipped.push({ product: each.product, build: each.build, reason });
    else chosen.push(each);
  }
  const rank = ({ flavour, isTest }: Product): number =>
    FLAVOURS.findIndex(({ id }) => id === flavour) + (isTest ? FLAVOURS.length : 0);
  return { chosen: chosen.sort((a, b) => rank(a) - rank(b)), skipped };
}
