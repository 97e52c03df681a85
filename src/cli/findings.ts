import { isAbsolute, join } from "node:path";
import { type Finding, isError } from "../check/finding.js";
import { count, describeFault, displayPath, note, noteColors, print, resultColors } from "./output.js";

/** With its file as a path that works from the working folder. `root` is undefined for the inside of a zip. */
export function fromHere(finding: Finding, root: string | undefined): Finding {
  return root === undefined || isAbsolute(finding.file)
    ? finding
    : { ...finding, file: displayPath(join(root, finding.file)) };
}

function annotation({ severity, file, line, code, message, fix }: Finding): string {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const property = (text: string): string => data(text).replace(/[:,]/g, encodeURIComponent);
  return `::${severity} file=${property(file.replaceAll("\\", "/"))},line=${line},title=${code}::${data(`${message}. ${fix}`)}`;
}

/** Under GitHub Actions, marks each finding in the source view. They go to stderr, so that JSON stays whole. */
export function annotate(findings: readonly Finding[], root: string | undefined): void {
  if (process.env.GITHUB_ACTIONS) for (const finding of findings) note(annotation(fromHere(finding, root)));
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
  const [write, colors] = as === "result" ? [print, resultColors] : [note, noteColors];
  for (const finding of findings) {
    const label = (isError(finding) ? colors.red : colors.yellow)(finding.severity);
    const tag = colors.dim(tagOf(finding));
    write(describeFault(label, { ...fromHere(finding, root), message: `${finding.message} ${tag}` }));
  }
}

export function tally(findings: readonly Finding[]): string {
  const errors = findings.filter(isError).length;
  return `${count(errors, "error")}, ${count(findings.length - errors, "warning")}`;
}
