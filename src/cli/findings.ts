import { isAbsolute, join } from "node:path";
import { type Finding, identityOf, isError } from "../check/finding.js";
import {
  count,
  describeFault,
  displayPath,
  noteColors,
  noteProblem,
  print,
  resultColors,
  workflowCommand,
} from "./output.js";

/** GitHub drops the annotations of a step past this many of each severity. */
const ANNOTATIONS_KEPT = 10;

/** A finding as it is shown: a folder has no line. */
type ShownFinding = Omit<Finding, "line"> & { readonly line: number | undefined };

/** With its file as a path that works from the working folder. `root` is undefined for the inside of a zip. */
export function fromHere(finding: Finding, root: string | undefined): ShownFinding {
  const file = root === undefined || isAbsolute(finding.file) ? finding.file : displayPath(join(root, finding.file));
  return { ...finding, file, line: finding.isFolder ? undefined : finding.line };
}

/** Errors, then the warnings that a player could notice, then those that only make the zip larger. */
function rankOf(finding: Finding): number {
  if (isError(finding)) return 0;
  return finding.code === "lua-unused" ? 2 : 1;
}

/** Under GitHub Actions, marks the worst findings in the source view, and counts the rest. */
export function annotate(findings: readonly Finding[], root: string | undefined): void {
  if (!process.env.GITHUB_ACTIONS) return;
  const ranked = findings.toSorted((a, b) => rankOf(a) - rankOf(b));
  const bySeverity = [ranked.filter(isError), ranked.filter((finding) => !isError(finding))];
  for (const finding of bySeverity.flatMap((alike) => alike.slice(0, ANNOTATIONS_KEPT))) {
    const { severity, file, line, code, message, fix } = fromHere(finding, root);
    workflowCommand(severity, { file: file.replaceAll("\\", "/"), line, title: code }, `${message}. ${fix}`);
  }
  const rest = bySeverity.flatMap((alike) => alike.slice(ANNOTATIONS_KEPT));
  if (rest.length > 0) workflowCommand("notice", { title: "addonsmith" }, `The log has more: ${tally(rest)}.`);
}

function tagOf({ code, flavours, builds = [] }: Finding): string {
  const clients = flavours.length > 0 ? `: ${flavours.join(", ")}` : "";
  return `[${code}${clients}${builds.length > 0 ? `; game data ${builds.join(", ")}` : ""}]`;
}

/** Findings are the result of `check`, and diagnostics of any other command. */
export function showFindings(
  findings: readonly Finding[],
  root: string | undefined,
  as: "result" | "diagnostics",
): void {
  const [write, colors] = as === "result" ? [print, resultColors] : [noteProblem, noteColors];
  for (const finding of findings) {
    const label = (isError(finding) ? colors.red : colors.yellow)(finding.severity);
    const tag = colors.dim(tagOf(finding));
    write(describeFault(label, { ...fromHere(finding, root), message: `${finding.message} ${tag}` }));
  }
}

/** `otherWarnings` counts those that were printed and are no findings, such as warnings about settings. */
export function tally(findings: readonly Finding[], otherWarnings = 0): string {
  const errors = findings.filter(isError).length;
  return `${count(errors, "error")}, ${count(findings.length - errors + otherWarnings, "warning")}`;
}

/** Tells the findings of one check from those of the one before. Typing above a fault does not make it news. */
export class News {
  private known = new Set<string>();

  among(findings: readonly Finding[]): Finding[] {
    const earlier = this.known;
    const repeats = new Map<string, number>();
    this.known = new Set();
    return findings.filter((finding) => {
      const cause = [finding.file, finding.severity, identityOf(finding)].join("\n");
      repeats.set(cause, (repeats.get(cause) ?? 0) + 1);
      const key = `${cause}\n${repeats.get(cause)}`;
      this.known.add(key);
      return !earlier.has(key);
    });
  }
}
