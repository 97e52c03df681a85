import { readFileSync, statSync } from "node:fs";
import { basename, join, posix } from "node:path";
import fastGlob from "fast-glob";
import { isBundle } from "../addon/bundle-names.js";
import { decodeText } from "../tree/text.js";
import { readZip } from "../tree/zip-read.js";
import { type LineMap, lineMapIn, parseLineMap, type Span } from "./line-map.js";

/** Far enough to reach an addon from the game's own folder. */
const SEARCH_DEPTH = 5;

async function mapsInFile(path: string, wanted: ReadonlySet<string>): Promise<LineMap[]> {
  if (isBundle(basename(path))) return [lineMapIn(readFileSync(path), path)];
  if (!/\.zip$/i.test(path)) return [parseLineMap(await decodeText(readFileSync(path)), path)];
  const { files } = await readZip(path);
  return [...files]
    .filter(([entry]) => wanted.has(posix.basename(entry)))
    .map(([entry, file]) => lineMapIn(file.read(), `${path}/${entry}`));
}

/** Bundles first, then line map files, then zips: the cheapest to read first. */
function* placesIn(folder: string, wanted: ReadonlySet<string>): Generator<string> {
  const bundles = [...wanted].map((name) => `**/${name}`);
  for (const patterns of [bundles, ["*.linemap.json"], ["*.zip"]]) {
    for (const cwd of [folder, join(folder, ".release")]) {
      const options = { cwd, deep: SEARCH_DEPTH, ignore: ["**/.*/**", "**/node_modules/**"], suppressErrors: true };
      yield* fastGlob.sync(patterns, options).map((path) => join(cwd, path));
    }
  }
}

/** Looks for these bundles' line maps in a bundle, a zip, a line map file, or a folder that holds any of those. */
export async function findLineMaps(from: string, wanted: ReadonlySet<string>): Promise<LineMap> {
  const found = new Map<string, readonly Span[]>();
  for (const path of statSync(from).isDirectory() ? placesIn(from, wanted) : [from]) {
    for (const map of await mapsInFile(path, wanted)) for (const [name, spans] of map) found.set(name, spans);
    if ([...wanted].every((name) => found.has(name))) break;
  }
  return found;
}
