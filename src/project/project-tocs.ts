import { statSync } from "node:fs";
import { basename, join, posix } from "node:path";
import { addonNameOf, isForOwnFolder, tocSuffix } from "../addon/addons.js";
import { FLAVOURS } from "../addon/flavours.js";
import { tocOf } from "../addon/toc.js";
import { InputError } from "../errors.js";
import { BOM, detectWideEncoding, fromByteString, withoutBom } from "../tree/text.js";
import { TreeFile } from "../tree/tree.js";
import { fetchedTest } from "./fetched.js";
import { type Project, tocNamesIn } from "./project.js";

/** A TOC of one of the package's own addons. Only these are filtered, rewritten and split. */
export interface ProjectToc {
  /** From the project's root. */
  readonly path: string;
  readonly suffix: string;
  readonly file: TreeFile;
}

/** In the order that decides whose title and ids count. */
const SUFFIXES = [
  ...new Set([
    "",
    "Mainline",
    "Classic",
    ...FLAVOURS.flatMap(({ suffixes, retiredSuffixes = [] }) => [...retiredSuffixes, ...suffixes]),
  ]),
];

function readToc(path: string): TreeFile {
  return TreeFile.onDisk(path, statSync(path).size);
}

/** The name of the addon that a TOC in `folder` belongs to. */
function ownerOf(tocName: string, folder: string): string {
  const name = addonNameOf(tocName);
  const suffix = tocSuffix(tocName, name) ?? "";
  return isForOwnFolder(tocName, suffix, readToc(join(folder, tocName))) ? posix.parse(tocName).name : name;
}

/** As in release.sh, the shortest TOC names the package, unless it has a suffix: then the folder's name decides a doubt. */
export function nameFromTocs(root: string): string | undefined {
  const tocNames = tocNamesIn(root).sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  const names = tocNames.map((tocName) => ownerOf(tocName, root));
  const bare = names.find((name) => !names.some((other) => tocSuffix(`${name}.toc`, other)));
  if (bare && tocSuffix(tocNames[0] ?? "", bare) === "") return bare;
  return names.find((name) => name === basename(root)) ?? bare;
}

export function packageNameOf({ root, pkgmeta }: Project): string {
  const name = pkgmeta.packageAs || nameFromTocs(root);
  if (name) return name;
  throw new InputError("there is no TOC file here", {
    file: root,
    fix: "Run this in the addon's folder, or name that with -t. If the addon is in a subfolder, set package-as and move-folders in .pkgmeta.",
  });
}

/** Without its BOM, and with LF for line breaks if it has only CRs. */
export function normalizedToc(file: TreeFile): TreeFile {
  const bytes = file.read();
  const encoding = detectWideEncoding(bytes);
  if (encoding)
    throw new InputError(`the TOC is ${encoding.toUpperCase()}, which the game does not read`, {
      file: file.origin,
      fix: "Save it as UTF-8.",
    });
  return file.withBytes(
    bytes.includes("\n") ? withoutBom(bytes) : fromByteString(file.text().replace(BOM, "").replaceAll("\r", "\n")),
  );
}

/** In any letter case, as the client finds them. */
function tocsIn(root: string, folder: string, addon: string): ProjectToc[] {
  const onDisk = join(root, folder);
  if (!statSync(onDisk, { throwIfNoEntry: false })?.isDirectory()) return [];
  const present = tocNamesIn(onDisk);
  return SUFFIXES.flatMap((suffix) => (suffix ? [`-${suffix}`, `_${suffix}`] : [""]))
    .flatMap((ending) => present.filter((name) => name.toLowerCase() === `${addon}${ending}.toc`.toLowerCase()))
    .map((name) => ({
      path: posix.join(folder, name),
      suffix: tocSuffix(name, addon) ?? "",
      file: normalizedToc(readToc(join(onDisk, name))),
    }))
    .filter(({ path, suffix, file }) => !isForOwnFolder(path, suffix, file));
}

/** The TOCs in the root, and in each folder that move-folders makes an addon of. The main addon's come first. */
export function findProjectTocs({ root, pkgmeta }: Project, packageName: string): ProjectToc[] {
  const isFetched = fetchedTest(root);
  const moved = pkgmeta.moves
    .filter(({ to }) => !to.includes("/"))
    .sort((a, b) => Number(b.to === packageName) - Number(a.to === packageName))
    .flatMap(({ from, to }) => tocsIn(root, from.split("/").slice(1).join("/"), to))
    .filter(({ path }) => !isFetched(path));
  const tocs = [...new Map([...tocsIn(root, "", packageName), ...moved].map((toc) => [toc.path, toc])).values()];
  if (tocs.length > 0) return tocs;
  const [other] = tocNamesIn(root);
  throw new InputError(`there is no ${packageName}.toc here${other ? `, only ${other}` : ""}`, {
    file: root,
    fix: "Make package-as match the TOC's name. If the addon is in a subfolder, list it under move-folders.",
  });
}

/** The first value that any of the TOCs gives a directive, before build blocks are applied. One for all games wins. */
export function firstDirective(tocs: readonly ProjectToc[], name: string): string | undefined {
  const given = tocs
    .flatMap(({ file }) => tocOf(file).directives)
    .filter((directive) => directive.name.toLowerCase() === name.toLowerCase() && directive.value !== "");
  return (given.find(({ conditions }) => conditions.length === 0) ?? given[0])?.value;
}

/** The addon's title without the game's colour and texture codes. */
export function titleOf(tocs: readonly ProjectToc[]): string | undefined {
  return (
    firstDirective(tocs, "Title")
      ?.replace(/\|c[0-9A-Fa-f]{8}|\|r|\|T[^|]*\|t/g, "")
      .trim() || undefined
  );
}
