import { statSync } from "node:fs";
import { resolve } from "node:path";
import { FLAVOURS, type Flavour, flavourNamed, flavourOfInterface } from "../addon/flavours.js";
import { InputError, UsageError } from "../errors.js";
import type { ExternalEntry } from "../project/externals/external.js";
import { fetchExternals } from "../project/externals/fetch.js";
import { contact } from "../project/externals/request.js";
import { sourceOf } from "../project/externals/source.js";
import { recordsOf, withoutCredentials } from "../project/programs/client.js";
import { suggestion } from "../suggest.js";

/** A folder that is read as it is, or a git repository. */
export interface Source {
  readonly location: string;
  /** A branch, tag or commit. With one, a folder is taken for a repository. */
  readonly ref?: string | undefined;
  readonly flavour?: Flavour | undefined;
}

export const DEFAULT_API: Source = { location: "https://github.com/wowless/wowless" };
export const DEFAULT_HISTORY: Source = { location: "https://github.com/Ketho/BlizzardInterfaceResources" };

export const DEFAULT_UI: Source = { location: "https://github.com/Gethe/wow-ui-source" };

const UI_BRANCHES = new Map([
  ["wow", "live"],
  ["wowt", "ptr"],
  ["wowxptr", "ptr2"],
  ["wowf", "forever"],
]);

/** The other products' branches are named after them: classic_era for wow_classic_era. */
export function defaultUi(product: string): Source {
  const named = product.replace(/^wow_anniversary/, "classic_anniversary").replace(/^wow_/, "");
  return { ...DEFAULT_UI, ref: UI_BRANCHES.get(product) ?? named };
}

const isFolder = (path: string): boolean => {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
};

/** Reads `[FLAVOUR=]LOCATION[#REF]`. */
export function parseSource(written: string): Source {
  const [, name, rest = written] = (!isFolder(written) && /^([\w.]+)=(.*)$/s.exec(written)) || [];
  const flavour = name === undefined ? undefined : flavourNamed(name);
  if (name !== undefined && !flavour) {
    const ids = FLAVOURS.map(({ id }) => id);
    throw new UsageError(`there is no flavour "${name}"`, { fix: suggestion(name, ids) });
  }
  const [, location = rest, ref] = (!isFolder(rest) && /^(.+)#([^#]+)$/.exec(rest)) || [];
  return { location, ref, flavour };
}

export function describeSource({ location, ref }: Source): string {
  return `${withoutCredentials(location)}${ref ? `#${ref}` : ""}`;
}

function entryFor({ location, ref }: Source): ExternalEntry {
  const kind = /^[\da-f]{7,40}$/.test(ref ?? "") ? "commit" : "branch";
  // A relative URL starts beside `file`.
  return {
    folder: "source",
    url: location,
    type: "git",
    withoutSubmodules: true,
    selector: ref ? { kind, name: ref } : undefined,
    file: resolve("-"),
    line: 1,
  };
}

/** The externals' faults point at a pkgmeta, and there is none here. */
async function blaming<T>(source: Source, work: () => Promise<T>): Promise<T> {
  if (!/^[^/\\]{2,}:/.test(source.location) && !isFolder(source.location))
    throw new InputError("there is no such folder", { file: source.location, fix: "Give a folder, or a git URL." });
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`${describeSource(source)}: ${error.message.replace(/^external source: /, "")}`, {
      fix: "Check the location, the name after its #, and the connection. The game data is as it was.",
    });
  }
}

/** The folder that holds a source's files. */
export async function fetchSource(source: Source): Promise<string> {
  if (source.ref === undefined && isFolder(source.location)) return resolve(source.location);
  const [fetched] = await blaming(source, () => fetchExternals([entryFor(source)], { offline: false }));
  if (!fetched) throw new Error("an external was skipped");
  return fetched.root;
}

async function refsOf(repository: Source, kind: "heads" | "tags"): Promise<string[]> {
  const listing = await blaming(repository, () => {
    const { source } = sourceOf(entryFor(repository));
    const request = { source, cached: undefined, report: () => {}, warn: () => {} };
    return contact(request, ["ls-remote", `--${kind}`, "--refs", "--", source.url], process.cwd());
  });
  return recordsOf(listing, "\n").map((line) => line.replace(/^.*\trefs\/\w+\//, ""));
}

export function branchesOf(repository: Source): Promise<string[]> {
  return refsOf(repository, "heads");
}

/** A tag such as 11.0.5. */
export interface TaggedBuild extends Source {
  readonly flavour: Flavour;
  readonly interfaceNumber: number;
}

/** Oldest first. */
export async function buildsIn(repository: Source): Promise<TaggedBuild[]> {
  const builds = (await refsOf(repository, "tags")).flatMap((ref) => {
    const [, major, minor, patch] = /^(\d+)\.(\d+)\.(\d+)$/.exec(ref) ?? [];
    const interfaceNumber = Number(major) * 10000 + Number(minor) * 100 + Number(patch);
    return major
      ? { location: repository.location, ref, interfaceNumber, flavour: flavourOfInterface(interfaceNumber) }
      : [];
  });
  return builds.sort((a, b) => a.interfaceNumber - b.interfaceNumber);
}

const majorOf = (interfaceNumber: number): number => Math.floor(interfaceNumber / 10000);

/**
 * Of each flavour, the last build of each major version and the last three builds, all before the current one. Names
 * mostly go at a major version, and the latest losses matter most.
 */
export function olderBuildsAmong(all: readonly TaggedBuild[], current: ReadonlyMap<string, number>): TaggedBuild[] {
  const builds = all.filter(({ flavour, interfaceNumber }) => interfaceNumber < (current.get(flavour.id) ?? 0));
  return builds.filter(({ flavour, interfaceNumber }) => {
    const later = builds.filter((other) => other.flavour === flavour && other.interfaceNumber > interfaceNumber);
    return later.length < 3 || later.every((other) => majorOf(other.interfaceNumber) !== majorOf(interfaceNumber));
  });
}

/**
 * The builds of retail that hold most fallbacks, over the last three expansions: the first of each, and the last of
 * each minor version. The other games inherit retail's renamings.
 */
export function buildsWithFallbacks(all: readonly TaggedBuild[], current: number): TaggedBuild[] {
  const numbers = all.map(({ interfaceNumber }) => interfaceNumber).filter((number) => number < current);
  const isLastOfMinor = (number: number): boolean =>
    !numbers.some((other) => other > number && Math.floor(other / 100) === Math.floor(number / 100));
  return all.filter(
    ({ flavour, interfaceNumber: number }) =>
      flavour.id === "retail" &&
      number < current &&
      majorOf(number) >= majorOf(current) - 2 &&
      (number % 10000 === 0 || isLastOfMinor(number)),
  );
}
