import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../../errors.js";
import { confinedPath } from "../../tree/paths.js";
import type { VcsKind } from "../vcs/checkout.js";
import type { ExternalEntry } from "./external.js";

/** What to ask of a client. Externals with the same source share one fetch. */
export interface Source {
  readonly kind: VcsKind;
  /** A URL, or an absolute path. It may hold credentials. */
  readonly url: string;
  /** `latest` is the newest tag. */
  readonly selector: ExternalEntry["selector"] | "latest";
  readonly withoutSubmodules?: boolean | undefined;
}

const SCHEMES: Readonly<Record<VcsKind, readonly string[]>> = {
  git: ["https", "http", "ssh", "git", "git+ssh", "ssh+git", "file"],
  svn: ["https", "http", "svn", "svn+ssh", "file"],
  hg: ["https", "http", "ssh", "file"],
};

const RETIRED_HOST = /^(?:[\w+]+:\/\/)?(?:[^/@]*@)?(git|svn|hg)\.((?:curseforge|wowace)\.com)[:/](.*)$/;
const RETIRED_PART = { git: /\/mainline\.git$/, svn: /\/mainline/, hg: /\/mainline$/ };
const CURSE_PROJECT = /^(https:\/\/repos\.(?:curseforge|wowace)\.com\/wow\/([^/]+))(?:\/(.*))?$/;
const GITHUB_SUBFOLDER = /^(https:\/\/(?:[^/@]*@)?github\.com\/[^/]+\/[^/]+)\/(.+)$/;
/** A `..` part, escaped or not. An svn URL's parts, and its tag, become folders on disk. */
const CLIMBS = /(?:^|[/\\]|%2f|%5c)(?:\.|%2e){2}(?:$|[/\\]|%2f|%5c)/i;

/** As for git, `host:path` is remote unless a slash comes before the colon or it follows a drive letter. */
function isLocalPath(url: string): boolean {
  return !/^[^/\\]{2,}:/.test(url);
}

/** The URL without any comment, at the host that serves it today, and the type that this implies. */
function currentUrl({ url: written, type }: ExternalEntry): { url: string; type: string } {
  const trimmed = written.trim();
  const mayHaveSpaces = isLocalPath(trimmed) || trimmed.startsWith("file:");
  const url = (trimmed.split(mayHaveSpaces ? " #" : /[# ]/, 1)[0] ?? "").trimEnd().replace(/(?<=.)\/$/, "");
  const [, kind, domain, path = ""] = RETIRED_HOST.exec(url) ?? [];
  if (kind) return { url: `https://repos.${domain}/${path.replace(RETIRED_PART[kind as VcsKind], "")}`, type: kind };
  return { url, type: /^svn[:+]/.test(url) ? "svn" : type?.toLowerCase() || "git" };
}

/** The CurseForge project that the external is an embedded copy of. */
export function curseSlugOf(entry: ExternalEntry): string | undefined {
  return entry.curseSlug || CURSE_PROJECT.exec(currentUrl(entry).url)?.[2];
}

/** Applies the CurseForge, WowAce and GitHub URL rules, and refuses whatever a client might take for an order. */
export function sourceOf(entry: ExternalEntry): { source: Source; path: string } {
  let { url, type } = currentUrl(entry);
  let { selector, path = "" } = entry;

  const [, project, , rest] = CURSE_PROJECT.exec(url) ?? [];
  const [, tag, subfolder = ""] = /^tags\/([^/]+)(.*)$/.exec(rest ?? "") ?? [];
  if (tag !== undefined) {
    selector = { kind: "tag", name: tag };
    url = `${project}/trunk${subfolder}`;
  }
  if (tag !== undefined || rest?.startsWith("trunk")) type = "svn";
  if (type === "git") {
    const [, repository = project, folder = rest] = GITHUB_SUBFOLDER.exec(url) ?? [];
    if (repository && folder) [url, path] = [repository, folder];
  }

  if (type !== "git" && type !== "svn" && type !== "hg") {
    throw new InputError(`"${type}" is not a type of repository`, { fix: "Use git, svn or hg." });
  }
  const source: Source = {
    kind: type,
    url: checkedUrl(url, type, entry.file),
    selector: checkedSelector(selector),
    withoutSubmodules: entry.withoutSubmodules,
  };
  return { source, path: checkedPath(path) };
}

function checkedUrl(url: string, kind: VcsKind, pkgmeta: string): string {
  // The URL is not quoted: in one that is malformed, there is no telling which part is the password.
  const refuse = (cause: string): InputError =>
    new InputError(`its URL ${cause}`, {
      fix: `Give a folder, or a URL of one of these kinds: ${SCHEMES[kind].join(", ")}.`,
    });
  if (url === "") throw refuse("is empty");
  if (/\p{Cc}/u.test(url)) throw refuse("holds a control character");
  if (/^(?:[\w+]+:\/\/)?(?:[^/@]*@)?\[?(?:-|%2d)/i.test(url)) throw refuse("has a dash where its name should start");
  if (isLocalPath(url)) {
    const folder = resolve(dirname(pkgmeta), url);
    return kind === "svn" ? pathToFileURL(folder).href : folder;
  }
  const scheme = /^([^/:]+):\/\//.exec(url)?.[1];
  const isSshShorthand = kind === "git" && /^[\w.@-]+:(?!:)/.test(url);
  if (scheme === undefined ? !isSshShorthand : !SCHEMES[kind].includes(scheme)) {
    throw refuse(`uses a transport that is not allowed for ${kind}`);
  }
  if (kind === "svn" && CLIMBS.test(url)) throw refuse("leaves the repository");
  if (scheme !== undefined && !URL.canParse(url)) throw refuse("is malformed");
  return url;
}

function checkedSelector(selector: ExternalEntry["selector"]): Source["selector"] {
  if (!selector?.name) return undefined;
  if (/^-|\p{Cc}/u.test(selector.name) || CLIMBS.test(selector.name)) {
    throw new InputError(`${JSON.stringify(selector.name)} cannot be the name of a ${selector.kind}`, {
      fix: "A name cannot start with a dash, or hold a control character or a .. part.",
    });
  }
  return selector.name === "latest" ? "latest" : { kind: selector.kind, name: selector.name };
}

function checkedPath(written: string): string {
  // A leading slash means the top of the repository.
  const relative = written.replace(/^(\.?(\/|$))+/, "");
  const path = relative === "" ? "" : confinedPath(relative);
  if (path !== undefined) return path;
  throw new InputError(`its path "${written}" leaves the repository`, { fix: "Name a folder inside it." });
}

/** Tells sources apart. A password or token that changes does not make another source. */
export function identityOf({ kind, url, selector, withoutSubmodules }: Source): string {
  const extras = withoutSubmodules ? ["without submodules"] : [];
  return JSON.stringify([kind, url.replace(/^(https?:\/\/)[^/]*@/, "$1"), selector ?? null, ...extras]);
}
