import { append } from "../../../model/maps.js";
import { topFolderOf } from "../../../tree/paths.js";
import type { Place } from "../../finding.js";
import { defineRule, type Report } from "../../rule.js";
import type { Subject } from "../../subject.js";
import { folderPlace } from "../layout/folders.js";
import { unusedFiles } from "./unused.js";

export type Facts =
  | { readonly kind: "file" }
  | { readonly kind: "folder" | "pattern"; readonly files: number; readonly toIgnore: string }
  | { readonly kind: "many"; readonly files: number; readonly examples: readonly string[] };

const FILES = { "Core.lua": 'print("Ready")', "Options.lua": 'print("Options")' };

export default defineRule({
  code: "lua-unused",
  severity: "warning",
  summary: "A Lua file ships, and no TOC loads it",
  explanation: `Either its line was forgotten, or it need not be in the zip. A folder in which nothing loads is one
    finding, and many stray files are summed up in one. The rule passes over libraries' spare files, \`---@meta\` files
    and merged addons. In a checkout it also passes over files that a switched-off block loads.`,
  wrong: { "Kettle.toc": "## Interface: 120105\nCore.lua", ...FILES },
  right: { "Kettle.toc": "## Interface: 120105\nCore.lua\nOptions.lua", ...FILES },
  word(f: Facts) {
    if (f.kind === "file") return ["this file is shipped, but nothing loads it", "Load it, or add it to ignore."];
    if (f.kind === "many")
      return [
        `nothing loads this file or ${f.files - 1} more that are shipped, such as ${f.examples.join(", ")}`,
        "Load them, or add them to ignore. addonsmith check --json lists them all.",
      ];
    const item = /^\w[\w ./-]*$/.test(f.toIgnore) ? f.toIgnore : JSON.stringify(f.toIgnore);
    return [
      `${f.files} ${f.kind === "pattern" ? `files named ${f.toIgnore}` : "Lua files in this folder"} are shipped, but nothing loads them`,
      `Load them, or add this line under ignore in .pkgmeta: - ${item}`,
    ];
  },
  cause: (f) => (f.kind === "pattern" ? f.toIgnore : f.kind),
  check(subject, report) {
    const byAddon = new Map<string, string[]>();
    // The addons of one checkout share their author and their `ignore`. Those of a folder may be unrelated.
    for (const path of unusedFiles(subject).lua) append(byAddon, subject.sources ? "" : topFolderOf(path), path);
    for (const paths of byAddon.values()) reportAddon(paths, subject, report);
  },
});

const TEST_FILE_ENDING = /[._-](test|spec)s?\.lua$/i;
/** More findings than this are summed up in one. */
const FEW = 3;
/** A group of so many files is never lost in a sum. */
const LARGE = 10;

/** Files that one line under `ignore` would cover. */
interface Group {
  readonly paths: readonly string[];
  readonly place: Place;
  readonly facts: Facts;
}

function groupsOf(unused: readonly string[], subject: Subject): Group[] {
  const { tree, findings, sources } = subject;
  const groups = new Map<string, string[]>();
  for (const path of unused) {
    const ending = TEST_FILE_ENDING.exec(path)?.[0];
    append(groups, unusedFiles(subject).deadFolderOf(path) ?? (ending ? `*${ending}` : path), path);
  }
  return Array.from(groups, ([group, paths]): Group => {
    const [path = group] = paths;
    const [files, first] = [paths.length, { path, file: tree.get(path) }];
    if (files === 1) return { paths, place: first, facts: { kind: "file" } };
    if (group.startsWith("*")) return { paths, place: first, facts: { kind: "pattern", files, toIgnore: group } };
    const place = folderPlace(subject, group);
    const toIgnore = sources ? findings.locate(place).file : group.slice(group.indexOf("/") + 1);
    return { paths, place, facts: { kind: "folder", files, toIgnore } };
  });
}

function reportAddon(unused: readonly string[], subject: Subject, report: Report<Facts>): void {
  const groups = groupsOf(unused, subject);
  const small = groups.filter(({ paths }) => paths.length < LARGE);
  for (const { paths, place, facts } of groups) if (small.length <= FEW || paths.length >= LARGE) report(place, facts);
  const [first, ...related] = small
    .flatMap(({ paths }) => paths)
    .map((path) => ({ path, file: subject.tree.get(path) }));
  if (!first || small.length <= FEW) return;
  const examples = small
    .toSorted((a, b) => b.paths.length - a.paths.length)
    .filter(({ place }) => place.path !== first.path)
    .slice(0, FEW)
    .map(({ place, facts }) =>
      facts.kind === "pattern" ? facts.toIgnore : `${subject.findings.locate(place).file}${place.isFolder ? "/" : ""}`,
    );
  report({ ...first, related }, { kind: "many", files: related.length + 1, examples });
}
