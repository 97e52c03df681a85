import { type Addon, type AddonToc, claimedFlavours, tocFor } from "../../addon/addons.js";
import { isGameName } from "../../addon/conditions.js";
import { FLAVOURS, flavoursOfSuffix, OTHER_GAME_NAMES } from "../../addon/flavours.js";
import {
  directivesNamed,
  INTERFACE,
  listValues,
  TOC_LINE_LIMIT,
  type Toc,
  type TocEntry,
  tocOf,
} from "../../addon/toc.js";
import { nearest } from "../../suggest.js";
import { decodeByteString, detectWideEncoding } from "../../tree/text.js";
import type { Findings } from "../finding.js";
import type { Subject } from "../subject.js";
import type { LineFault } from "../wording/loading.js";
import { checkInterfaceValues } from "./interface.js";

const SUFFIXES = [
  ...FLAVOURS.flatMap(({ suffixes, family }) => [...suffixes, ...(family ? [family] : [])]),
  ...OTHER_GAME_NAMES,
];

/** A line that was meant as a comment or a directive, which the client takes for a file. */
export function misreadAsFile({ line }: TocEntry): LineFault | undefined {
  if (/^\s+#/.test(line.text)) return "indented";
  return /^\s*(--|\/\/|;|<!--)/.test(line.text) ? "foreign-comment" : undefined;
}

function lineFaults(toc: Toc, isReadByRetail: boolean): [line: number, fault: LineFault][] {
  const faults: [number, LineFault][] = [];
  if (isReadByRetail && /^#(?!#)/.test(toc.lines[0]?.text ?? "")) faults.push([1, "comment-first"]);
  for (const { line } of [...toc.directives, ...toc.entries]) {
    if (decodeByteString(line.text).length > TOC_LINE_LIMIT) faults.push([line.number, "too-long"]);
  }
  for (const entry of toc.entries) {
    const misread = misreadAsFile(entry);
    if (misread) faults.push([entry.line.number, misread]);
    if (entry.conditions.some(({ name, values }) => name === "allowloadgametype" && !values.some(isGameName))) {
      faults.push([entry.line.number, "unknown-game"]);
    }
  }
  const [typed] = directivesNamed(toc, /^Interface-/i);
  return typed ? [...faults, [typed.line.number, "packager-only"]] : faults;
}

function checkToc({ path, file, suffix }: AddonToc, addon: Addon, findings: Findings): void {
  const readers = flavoursOfSuffix(suffix);
  if (suffix !== "" && !nearest(suffix, SUFFIXES, 0)) {
    const named = readers[0] ?? FLAVOURS.find(({ aliases }) => aliases.includes(suffix.toLowerCase()));
    findings.add(
      "toc-suffix-unknown",
      { path, file },
      { suffix, near: named?.splitSuffix ?? nearest(suffix, SUFFIXES) },
    );
  }
  if (suffix !== "" && readers.length === 0) return;
  const encoding = detectWideEncoding(file.read());
  if (encoding) {
    findings.add("file-encoding", { path, file }, { encoding });
    return;
  }
  const toc = tocOf(file);
  const interfaces = directivesNamed(toc, INTERFACE);
  if (interfaces.flatMap(listValues).length === 0)
    findings.add("interface-missing", { path, file }, { game: undefined });
  for (const directive of interfaces) {
    const fit = suffix === "" ? undefined : { readers, label: `the suffix ${suffix}` };
    checkInterfaceValues(listValues(directive), fit, { path, file, line: directive.line.number }, findings);
  }
  const isReadByRetail = claimedFlavours(addon).some(
    (flavour) => flavour.type === "retail" && tocFor(addon, flavour)?.path === path,
  );
  for (const [line, fault] of lineFaults(toc, isReadByRetail))
    findings.add("toc-line-misread", { path, file, line }, { fault });
}

/** Only the TOCs that are named after their top folder count: the client reads no library's own TOC. */
export function checkTocs({ addons, findings }: Subject): void {
  for (const addon of addons) for (const toc of addon.tocs) checkToc(toc, addon, findings);
}
