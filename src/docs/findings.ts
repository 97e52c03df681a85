import type { Warning } from "../errors.js";

type Wording = readonly [message: string, fix?: string];

const WORDING = {
  "unfinished-token": (kind: string): Wording => [
    `this ${kind} is never closed, so what follows may be missing from the pages`,
    "Close it.",
  ],
  "comment-cut-short": (): Wording => [
    "this comment holds [[, and the first ]] ends it, so the rest is missing from the pages",
    "Write it as --[=[ ... ]=].",
  ],
  "not-utf8": (): Wording => [
    "this file is not UTF-8 and was read as Windows-1252, so letters on its pages may be wrong",
    "Save it as UTF-8.",
  ],
  "unknown-tag": (tag: string): Wording => [`@${tag} is not a known tag; its text is shown as it is`],
  "comment-is-code": (name: string): Wording => [
    `the comment above ${name} looks like disabled code, and is left out`,
    "Put a blank line between it and the function.",
  ],
  "before-header": (names: readonly string[]): Wording => [
    `the wiki format leaves out the text above a comment's first header: ${names.join(", ")}`,
    "Move it under Notes:. The other formats show it.",
  ],
  "unknown-namespace": (name: string): Wording => [
    `#AUTODOC_NAMESPACE names ${name}, which has no methods in this file`,
    `Use the name that stands before the colon in "function Name:Method()".`,
  ],
  "detached-comment": (): Wording => [
    "this comment documents a function, but none is defined right below it",
    "Move it to just above the definition, or start it with --- and give it an @name.",
  ],
  "left-out": (reason: string, names: readonly string[]): Wording => [
    `documented, but left out (${reason}): ${names.join(", ")}`,
    "Add #FORCE_DOC or #NODOC to each comment, or pass --all.",
  ],
  "defined-twice": (name: string, keptLine: number): Wording => [
    `${name} is defined more than once; the page shows the definition at line ${keptLine}`,
  ],
  "surplus-argument": (name: string, parameters: readonly string[]): Wording => [
    `${name} takes (${parameters.join(", ")}), so this line describes no argument and is left out`,
    `Give each argument one line. A line for a further type starts with "or".`,
  ],
  "unknown-argument": (name: string, argument: string, parameters: readonly string[]): Wording => [
    `${name} takes (${parameters.join(", ")}), which has no "${argument}"`,
    "Rename it, or remove the line.",
  ],
  undocumented: (name: string): Wording => [`${name} has no documentation`],
  "undocumented-argument": (name: string, argument: string): Wording => [
    `argument "${argument}" of ${name} has no documentation`,
  ],
  "unknown-reference": (reference: string, similar: string | undefined): Wording =>
    similar ? [`${reference} does not exist`, `Did you mean ${similar}?`] : [`${reference} does not exist`],
  "example-syntax": (cause: string): Wording => [`the example does not compile: ${cause}`],
  "example-misses-function": (name: string, called: string | undefined): Wording => [
    `the example of ${name} never calls it${called ? `; it calls ${called}` : ""}`,
  ],
  "example-failed": (subject: string, cause: string): Wording => [`the example of ${subject} failed: ${cause}`],
  "stale-page": (state: string, isEdited = false): Wording =>
    isEdited
      ? [
          `this page is ${state}, and was edited by hand`,
          "Move the change into its source, then run with --force in place of --check.",
        ]
      : [`this page is ${state}`, "Run the same command without --check."],
};

export type DocsFindingCode = keyof typeof WORDING;

export interface DocsFinding extends Warning {
  readonly code: DocsFindingCode;
  readonly severity: "error" | "warning";
  readonly file: string;
}

/** Pages that are incomplete earn a warning; pages that are wrong, an error. */
const WARNINGS: ReadonlySet<DocsFindingCode> = new Set([
  "not-utf8",
  "unknown-tag",
  "comment-is-code",
  "before-header",
  "unknown-namespace",
  "detached-comment",
  "left-out",
  "defined-twice",
  "undocumented",
  "undocumented-argument",
]);

export type Report = <Code extends DocsFindingCode>(
  code: Code,
  line: number,
  ...details: Parameters<(typeof WORDING)[Code]>
) => void;

/** Returns a function that words a finding about `file` and adds it to `findings`. */
export function reporter(findings: DocsFinding[], file: string): Report {
  return (code, line, ...details) => {
    const [message, fix] = (WORDING[code] as (...details: readonly unknown[]) => Wording)(...details);
    findings.push({ code, severity: WARNINGS.has(code) ? "warning" : "error", file, line, message, fix });
  };
}

/** Orders findings by line, leaving the files in the order in which they first appear. */
export function inReadingOrder(findings: readonly DocsFinding[]): DocsFinding[] {
  const rank = new Map<string, number>();
  for (const { file } of findings) if (!rank.has(file)) rank.set(file, rank.size);
  return findings.toSorted(
    (a, b) => (rank.get(a.file) ?? 0) - (rank.get(b.file) ?? 0) || (a.line ?? 0) - (b.line ?? 0),
  );
}
