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

const UI_BRANCHES: Readonly<Record<string, string>> = {
  retail: "live",
  classic: "classic_era",
  bcc: "classic_anniversary",
  mists: "classic",
};

export function defaultUi({ id }: Flavour): Source | undefined {
  return UI_BRANCHES[id] ? { location: "https://github.com/Gethe/wow-ui-source", ref: UI_BRANCHES[id] } : undefined;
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

/**
 * Picks from a repository's version tags: of each flavour, the last build of each major version and the last three
 * builds, all before the current one. Names mostly go at a major version, and the latest losses matter most.
 */
export async function olderBuildsIn(history: Source, current: ReadonlyMap<string, number>): Promise<Source[]> {
  const listing = await blaming(history, () => {
    const { source } = sourceOf(entryFor(history));
    const request = { source, cached: undefined, report: () => {}, warn: () => {} };
    return contact(request, ["ls-remote", "--tags", "--refs", "--", source.url], process.cwd());
  });
  const builds = recordsOf(listing, "\n").flatMap((line) => {
    const [, ref, major, minor, patch] = /\trefs\/tags\/((\d+)\.(\d+)\.(\d+))$/.exec(line) ?? [];
    const number = Number(major) * 10000 + Number(minor) * 100 + Number(patch);
    const flavour = flavourOfInterface(number);
    return ref && number < (current.get(flavour.id) ?? 0) ? [{ ref, major, number, flavour }] : [];
  });
  return builds
    .filter(({ flavour, major, number }) => {
      const later = builds.filter((other) => other.flavour === flavour && other.number > number);
      return later.length < 3 || later.every((other) => other.major !== major);
    })
    .sort((a, b) => a.number - b.number)
    .map(({ ref, flavour }) => ({ location: history.location, ref, flavour }));
}
