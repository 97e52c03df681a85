import { claimedFlavours, tocFor } from "../../../addon/addons.js";
import { holdsOn, isGameName } from "../../../addon/conditions.js";
import { flavourOfInterface } from "../../../addon/flavours.js";
import {
  directivesNamed,
  INTERFACE,
  misreadAsFile,
  numbersOn,
  TOC_LINE_LIMIT,
  type Toc,
  tocOf,
} from "../../../addon/toc.js";
import { statedInterfaces } from "../../../addon/toc-view.js";
import { decodeByteString } from "../../../tree/text.js";
import { defineRule } from "../../rule.js";
import { legibleTocs } from "./judged.js";

const FAULTS = {
  "comment-first": [
    "the TOC starts with a comment, which made client 12.0.7 reject the addon",
    "Put ## Interface on the first line.",
  ],
  indented: ["# counts only in the first column, so the client takes this line for a file", "Remove the indentation."],
  "foreign-comment": ["the client takes this line for a file", "Start a comment with #."],
  "too-long": [
    "the client drops all but the first 1024 characters of this line",
    "Shorten the line, or repeat the directive on a second one.",
  ],
  "unknown-game": [
    "the client knows no game in this condition, so the file loads everywhere",
    "Use names such as mainline, classic, vanilla or mists.",
  ],
  replaced: [
    "a later ## Interface line replaces this one, so a game that it names finds the addon out of date",
    "List all the numbers on one line, with commas between them.",
  ],
  "packager-only": [
    "the client ignores ## Interface-… lines",
    "List the numbers in ## Interface, or build with -S or -g.",
  ],
} as const;
type Fault = keyof typeof FAULTS;

export default defineRule({
  code: "toc-line-misread",
  severity: "warning",
  summary: "The client does not read a TOC line as it was meant",
  explanation: `It takes an indented comment, or one that starts with \`--\`, for a file. It cuts a line at 1,024
    characters, lets a line through if it knows no game in its condition, goes by the last \`## Interface\` line alone,
    and ignores \`## Interface-…\` in a built addon. Client 12.0.7 rejected a TOC whose first line was a comment.`,
  wrong: { "Kettle.toc": "## Interface: 120105\n-- Libraries" },
  right: { "Kettle.toc": "## Interface: 120105\n# Libraries" },
  word: (f: { fault: Fault }) => FAULTS[f.fault],
  check({ addons }, report) {
    for (const addon of addons)
      for (const { path, file } of legibleTocs(addon)) {
        const isReadByRetail = (): boolean =>
          claimedFlavours(addon).some((flavour) => flavour.type === "retail" && tocFor(addon, flavour)?.path === path);
        for (const [line, fault] of faultsIn(tocOf(file), isReadByRetail)) report({ path, file, line }, { fault });
      }
  },
});

function faultsIn(toc: Toc, isReadByRetail: () => boolean): [line: number, fault: Fault][] {
  const faults: [number, Fault][] = [];
  if (/^#(?!#)/.test(toc.lines[0]?.text ?? "") && isReadByRetail()) faults.push([1, "comment-first"]);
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
