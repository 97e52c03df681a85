import { readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { expect } from "vitest";
import { InputError } from "../../src/errors.js";
import { LuaVm } from "../../src/lua/vm.js";
import { generatePriceLibrary } from "../../src/prices/generate.js";
import { readPrices } from "../../src/prices/read.js";
import { projectRoot } from "../support/cli.js";

export const NAME = "Prices-1.0";
export const HIGHEST = 2 ** 31 - 1;

export const fixture = (name) => readFileSync(`${projectRoot}fixtures/prices/${name}`, "utf8");

export function source(contents, { name = "items.csv", chunkSize = 1 << 16 } = {}) {
  const bytes = Buffer.from(contents);
  const chunks = [];
  for (let at = 0; at < bytes.length; at += chunkSize) chunks.push(bytes.subarray(at, at + chunkSize));
  return { name, stream: Readable.from(chunks) };
}

export const read = async (contents, options) =>
  Object.fromEntries((await readPrices([source(contents)], options)).prices);
export const faultIn = (contents, options) =>
  readPrices([source(contents)], options).then(
    ({ prices }) => expect.unreachable(`read as ${[...prices].join(" ")}`),
    (error) => (error instanceof InputError ? error : Promise.reject(error)),
  );

export const warningsOn = async (contents, options) =>
  (await readPrices([source(contents)], options)).warnings.map(({ message }) => message);

export async function libraryOf(prices, options = {}) {
  return (await generatePriceLibrary(prices, { name: NAME, ...options })).source;
}

/** Runs the chunks in a new Lua, and returns a function that evaluates expressions there, one result each. */
export async function loadLua(...chunks) {
  const vm = await LuaVm.create();
  for (const chunk of chunks) vm.run(chunk);
  return (...expressions) => vm.run(`return ${expressions.map((expression) => `(${expression})`)}`);
}

/** Runs of ids with gaps between, a third of them unsellable, and prices over six powers of ten. */
export function gameLikePrices(count, { gapEvery = 2000, gap = 0 } = {}) {
  let seed = 1;
  const random = () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
  const prices = new Map();
  for (let id = 20; prices.size < count; ) {
    id += (random() < 0.8 ? 1 : 1 + Math.floor(random() * 6)) + (prices.size % gapEvery === 0 ? gap : 0);
    prices.set(id, random() < 0.3 ? 0 : Math.floor(10 ** (random() * 5.2)));
  }
  return prices;
}
