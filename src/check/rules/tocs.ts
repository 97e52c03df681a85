import { type Addon, type AddonToc, claimedFlavours, tocFor } from "../../addon/addons.js";
import { holdsOn, isGameName } from "../../addon/conditions.js";
import { flavourOfInterface, flavoursOfSuffix } from "../../addon/flavours.js";
import {
  directivesNamed,
  INTERFACE,
  numbersOn,
  TOC_LINE_LIMIT,
  type Toc,
  type TocEntry,
  tocOf,
} from "../../addon/toc.js";
import { statedInterfaces } from "../../addon/toc-view.js";
import { decodeByteString, detectWideEncoding } from "../../tree/text.js";
import type { Findings } from "../finding.js";
import type { Subject } from "../subject.js";
import type { LineFault } from "../wording/loading.js";
import { checkInterfaceLines } from "./interface.js";
import { checkTocChoice } from "./toc-choice.js";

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
  const served = statedInterfaces(toc).map(flavourOfInterface);
  for (const directive of directivesNamed(toc, INTERFACE)) {
    const meant = numbersOn(directive).map(flavourOfInterface);
    if (meant.some((flavour) => holdsOn(directive.conditions, flavour) && !served.includes(flavour)))
      faults.push([directive.line.number, "replaced"]);
  }
  const [typed] = directivesNamed(toc, /^Interface-/i);
  return typed ? [...faults, [typed.line.number, "packager-only"]] : faults;
}

function checkToc({ path, file, suffix, isForOwnFolder }: AddonToc, addon: Addon, findings: Findings): void {
  if (isForOwnFolder || (suffix !== "" && flavoursOfSuffix(suffix).length === 0)) return;
  const encoding = detectWideEncoding(file.read());
  if (encoding) {
    findings.add("file-encoding", { path, file }, { encoding });
    return;
  }
  const toc = tocOf(file);
  if (!checkInterfaceLines(toc, suffix, { path, file }, findings))
    findings.add("interface-missing", { path, file }, { game: undefined });
  const isReadByRetail = claimedFlavours(addon).some(
    (flavour) => flavour.type === "retail" && tocFor(addon, flavour)?.path === path,
  );
  for (const [line, fault] of lineFaults(toc, isReadByRetail))
    findings.add("toc-line-misread", { path, file, line }, { fault });
}

/** Only the TOCs that are named after their top folder count: the client reads no library's own TOC. */
export function checkTocs(subject: Subject): void {
  for (const addon of subject.addons) {
    checkTocChoice(addon, subject);
    for (const toc of addon.tocs) checkToc(toc, addon, subject.findings);
  }
}
