import { isAbsolute, posix } from "node:path";
import { InputError } from "../errors.js";
import type { OwnSettings } from "../project/pkgmeta/own-settings.js";
import { suggestion } from "../suggest.js";
import { topFolderOf, treePathOf } from "../tree/paths.js";
import type { TreeFile } from "../tree/tree.js";
import { CODES, type FactsOf, type FindingCode, isCode, ruleFor } from "./catalogue.js";
import type { Report, Severity } from "./rule.js";
import { isSilenced } from "./silencing.js";

export interface Finding {
  readonly code: FindingCode;
  readonly severity: Severity;
  /** The file to edit, from the folder or zip that was checked. */
  readonly file: string;
  /** 1 for a finding about a whole file or folder. */
  readonly line: number;
  /** Present if `file` is a folder. */
  readonly isFolder?: true;
  readonly message: string;
  readonly fix: string;
  /** The clients on which it shows. Empty if it does not depend on the client. */
  readonly flavours: readonly string[];
  /** The builds of the game whose data it rests on. Absent if it rests on none. */
  readonly builds?: readonly string[];
  /** The other places that it stands for. Absent if there are none. */
  readonly related?: readonly { readonly file: string; readonly line: number }[];
}

/** Where a fault is. With `file`, the path and line are traced back to its origin, and comments can silence it. */
export interface Place {
  readonly path: string;
  readonly file?: TreeFile | undefined;
  readonly line?: number | undefined;
  readonly isFolder?: boolean | undefined;
  readonly flavour?: string | undefined;
  /** The build of the game whose data shows the fault. */
  readonly build?: string | undefined;
  /** Other places with the same cause, which get no finding of their own. */
  readonly related?: readonly Place[] | undefined;
}

/** A line of a file that was merged into another. `source` starts from the folder of that other. */
export interface SourceLine {
  readonly source: string;
  readonly line: number;
}

export type Severities = ReadonlyMap<string, Severity | "off">;

export function severitiesOf({ rules, file }: Pick<OwnSettings, "rules"> & { file: string }): Severities {
  return new Map(
    rules.map(({ code, severity, line }) => {
      if (!isCode(code))
        throw new InputError(`there is no rule "${code}"`, { file, line, fix: suggestion(code, CODES) });
      if (severity === "error" || severity === "warning" || severity === "off") return [code, severity];
      throw new InputError(`"${severity}" is not a severity`, { file, line, fix: "Write error, warning or off." });
    }),
  );
}

/** The facts behind each finding that tell it from others on its line. They are no part of the public shape. */
const causes = new WeakMap<Finding, string>();

/** Tells a finding from others in its file, whichever line it has moved to. */
export function identityOf(finding: Finding): string {
  return `${finding.code} ${causes.get(finding) ?? ""}`;
}

/** Keeps the words of the worse one, or else of the earlier. */
function merged(earlier: Finding, later: Finding): Finding {
  const union = (a: readonly string[] = [], b: readonly string[] = []): string[] => [...new Set([...a, ...b])];
  const builds = union(earlier.builds, later.builds);
  const places = [...(earlier.related ?? []), ...(later.related ?? [])];
  const related = [...new Map(places.map((place) => [`${place.line} ${place.file}`, place])).values()];
  return {
    ...(isError(later) && !isError(earlier) ? later : earlier),
    flavours: union(earlier.flavours, later.flavours),
    ...(builds.length > 0 && { builds }),
    ...(related.length > 0 && { related }),
  };
}

/** A finding that a login makes an error moves to the line that failed, and keeps its words. */
function joined(earlier: Finding, met: Finding, when: string): Finding {
  const both = merged(earlier, { ...met, severity: earlier.severity });
  if (!isError(met) || isError(earlier)) return both;
  const { related: others = [], ...rest } = both;
  const places = [{ file: earlier.file, line: earlier.line }, ...others];
  const related = places.filter(({ file, line }) => file !== met.file || line !== met.line);
  return {
    ...rest,
    severity: "error",
    message: rest.message + when,
    file: met.file,
    line: met.line,
    ...(related.length > 0 && { related }),
  };
}

/** Collects findings. One that shows on several clients or in several variants is kept once. */
export class Findings {
  private readonly found = new Map<string, Finding>();
  private readonly silenced = new Set<FindingCode>();
  /** From what a finding is about, in an addon or on a line, to its key in `found`. */
  private readonly bySubject = new Map<string, string>();
  private runsAllRules = false;

  constructor(
    private readonly root: string = ".",
    private readonly severities: Severities = new Map(),
    private readonly sourceInBundle?: (place: Place) => SourceLine | undefined,
  ) {}

  locate(place: Place): { file: string; line: number } {
    const { path, file, line = 1 } = place;
    const origin = file?.origin ?? path;
    const shown = isAbsolute(origin) ? treePathOf(origin, this.root) || "." : origin;
    const merged = this.sourceInBundle?.(place);
    if (merged) return { file: posix.join(shown, "..", merged.source), line: merged.line };
    return { file: shown, line: file?.originLine(line) ?? line };
  }

  private severityOf(code: FindingCode): Severity | "off" {
    const { severity } = ruleFor(code);
    return this.severities.get(code) ?? (severity === "off" && this.runsAllRules ? "warning" : severity);
  }

  /** Makes warnings of the rules that are off by default. Those that the settings turn off stay off. */
  turnOnAllRules(): void {
    this.runsAllRules = true;
  }

  isOn(code: FindingCode): boolean {
    return this.severityOf(code) !== "off";
  }

  /** Whether the settings or a comment turn a rule off at this place. */
  passesOver(code: FindingCode, { path, file, line }: Place): boolean {
    if (!this.isOn(code)) return true;
    if (!file || !isSilenced(code, path, file, line)) return false;
    this.silenced.add(code);
    return true;
  }

  /** Whether a comment has held back a finding with this code. */
  hasSilenced(code: FindingCode): boolean {
    return this.silenced.has(code);
  }

  /** `atMost` softens a fault that the author cannot mend, or that does no harm where it is. */
  add<Code extends FindingCode>(code: Code, place: Place, facts: FactsOf<Code>, atMost?: "warning"): void {
    const configured = this.severityOf(code);
    if (configured === "off" || this.passesOver(code, place)) return;
    const key = this.include(this.findingOf(code, place, facts, atMost ?? configured));
    for (const subject of this.subjectsOf(code, place, facts))
      if (!this.bySubject.has(subject)) this.bySubject.set(subject, key);
  }

  /**
   * For a fault that a trial login met. If it is known already, by its code and name or by its name and line, that finding
   * keeps its words and gains the client. `circumstance` says when it happens, if not at every login.
   */
  addFromLogin<Code extends FindingCode>(
    code: Code,
    place: Place,
    facts: FactsOf<Code>,
    isCertain: boolean,
    circumstance?: string,
  ): void {
    if (this.passesOver(code, place)) return;
    const subjects = this.subjectsOf(code, place, facts);
    const earlierKey =
      subjects.map((subject) => this.bySubject.get(subject) ?? "").find((key) => this.found.has(key)) ?? "";
    const earlier = this.found.get(earlierKey);
    const ruling = earlier?.code ?? code;
    const isSoftened =
      this.severities.get(ruling) === "warning" || (!isCertain && ruleFor(ruling).severity === "error");
    const severity = !isSoftened && (isCertain || this.severities.get(ruling) === "error") ? "error" : "warning";
    const own = this.findingOf(code, place, facts, severity);
    const when = circumstance ? ` (${circumstance})` : "";
    const met = { ...own, message: own.message + when };
    const kept = earlier ? joined(earlier, met, when) : met;
    causes.set(kept, causes.get(earlier ?? own) ?? "");
    this.found.delete(earlierKey);
    const key = this.include(kept);
    for (const subject of subjects) this.bySubject.set(subject, key);
  }

  private subjectsOf<Code extends FindingCode>(code: Code, place: Place, facts: FactsOf<Code>): string[] {
    const rule = ruleFor(code);
    const { name } = (facts ?? {}) as { name?: unknown };
    const inAddon = (what: unknown): string[] =>
      rule.checkLogin ? [JSON.stringify([code, topFolderOf(place.path), what])] : [];
    if (typeof name !== "string") return inAddon(rule.cause ? rule.cause(facts) : facts);
    const onLines = [place, ...(place.related ?? [])].map(({ path, line }) => JSON.stringify([path, line, name]));
    return [...onLines, ...inAddon(name)];
  }

  private findingOf<Code extends FindingCode>(
    code: Code,
    place: Place,
    facts: FactsOf<Code>,
    severity: Severity,
  ): Finding {
    const rule = ruleFor(code);
    const [message, fix] = rule.word(facts);
    const { flavour, build, isFolder, related = [] } = place;
    const finding: Finding = {
      code,
      severity,
      ...this.locate(place),
      ...(isFolder && { isFolder }),
      message,
      fix,
      flavours: flavour ? [flavour] : [],
      ...(build && { builds: [build] }),
      ...(related.length > 0 && { related: related.map((other) => this.locate(other)) }),
    };
    causes.set(finding, JSON.stringify(rule.cause ? rule.cause(facts) : facts));
    return finding;
  }

  /** `add`, for one rule. */
  reporter<Code extends FindingCode>(code: Code): Report<FactsOf<Code>> {
    return (place, facts, atMost) => this.add(code, place, facts, atMost);
  }

  /** Takes over a finding of another collection. Returns its key. */
  include(finding: Finding): string {
    const cause = causes.get(finding) ?? "";
    const key = [finding.code, finding.file, finding.line, cause].join("\n");
    const earlier = this.found.get(key);
    const kept = earlier ? merged(earlier, finding) : finding;
    causes.set(kept, cause);
    this.found.set(key, kept);
    return key;
  }

  /** Errors first, then by place. */
  list(): Finding[] {
    const order = (a: string, b: string): number => Number(a > b) - Number(a < b);
    return [...this.found.values()].sort(
      (a, b) => order(a.severity, b.severity) || order(a.file, b.file) || a.line - b.line,
    );
  }
}

export function isError({ severity }: Finding): boolean {
  return severity === "error";
}

/** The package would not load, so nothing was written. */
export class CheckError extends InputError {
  override readonly name: string = "CheckError";

  constructor(
    /** Warnings too. */
    readonly findings: readonly Finding[],
    /** The folder that the findings' files are relative to. */
    readonly root: string,
  ) {
    const errors = findings.filter(isError);
    super(`${errors.length} ${errors.length === 1 ? "error" : "errors"} in the addon, so nothing was written`, {
      fix: "Mend what is reported, or lower a rule's severity under addonsmith.rules.",
    });
  }
}
