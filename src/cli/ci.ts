import { randomUUID } from "node:crypto";
import { appendFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Commit } from "../project/vcs/checkout.js";
import type { Release } from "../publish/release.js";
import type { SiteResult } from "../publish/site.js";
import { count, displayPath, formatSize, withoutControls } from "./output.js";
import { OUTCOMES } from "./uploads.js";

export interface BuildReport {
  readonly release: Release;
  readonly releaseDir: string;
  readonly previousVersion: string | undefined;
  readonly commit: Commit | undefined;
  readonly findings: readonly {
    severity: string;
    code: string;
    file: string;
    line?: number | undefined;
    message: string;
  }[];
  readonly uploads: readonly SiteResult[];
}

const TRAVIS_BRANCHES = ["master", "classic", "develop"];
const FINDINGS_SHOWN = 50;

/** Why this CI run should build nothing, as a sentence. A commit pushed with its tag starts two runs; the tag's builds. */
export function ciSkipReason(tagAtHead: string | undefined): string | undefined {
  const { env } = process;
  const leftToTag = tagAtHead && `This commit is tagged ${tagAtHead}, so it is left to the tag's own run.`;
  if (env.TRAVIS) {
    if (env.TRAVIS_PULL_REQUEST !== "false") return "Pull requests are not packaged on Travis CI.";
    if (!env.TRAVIS_TAG && leftToTag) return leftToTag;
    if (!env.TRAVIS_TAG && !TRAVIS_BRANCHES.includes(env.TRAVIS_BRANCH ?? "")) {
      return `Only tags and the branches ${TRAVIS_BRANCHES.join(", ")} are packaged on Travis CI.`;
    }
  }
  const isBranchPush = env.GITHUB_EVENT_NAME === "push" && env.GITHUB_REF?.startsWith("refs/heads");
  return env.GITHUB_ACTIONS && isBranchPush ? leftToTag : undefined;
}

function outputsOf({ release, releaseDir, previousVersion, commit }: BuildReport): string {
  const [zip] = release.zips;
  const outputs = {
    project_version: release.version,
    previous_version: previousVersion ?? "",
    project_hash: commit?.hash ?? "",
    project_timestamp: String(commit?.timestamp ?? ""),
    release_type: release.releaseType,
    ...(zip && { archive_path: resolve(releaseDir, zip.name) }),
  };
  const lines = Object.entries(outputs).map(([name, value]) => {
    if (!/[\r\n]/.test(value)) return `${name}=${value}\n`;
    const delimiter = randomUUID();
    return `${name}<<${delimiter}\n${value}\n${delimiter}\n`;
  });
  return lines.join("");
}

/** Text that Markdown shows as it is, on one line. */
function plain(text: string): string {
  return withoutControls(text.replace(/\s+/g, " ")).replace(/[\\`*_[\]<>|&~#$]/g, "\\$&");
}

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  if (rows.length === 0) return [];
  const lines = [headings, headings.map(() => "---"), ...rows].map((cells) => `| ${cells.map(plain).join(" | ")} |`);
  return [lines.join("\n")];
}

function summaryOf({ release, findings, uploads }: Pick<BuildReport, "release" | "findings" | "uploads">): string {
  const zips = release.zips.map(({ name, variant, size, sha256 }) => [name, variant, formatSize(size), sha256]);
  const sites = uploads.map(({ title, status, reason, fix, url, warnings }) => [
    title,
    OUTCOMES[status],
    [reason ?? url, fix, ...warnings].filter(Boolean).join(" — "),
  ]);
  const faults = findings
    .slice(0, FINDINGS_SHOWN)
    .map(({ severity, code, file, line, message }) => [
      severity,
      `${displayPath(file)}${line ? `:${line}` : ""}`,
      `${message} (${code})`,
    ]);
  const unshown = findings.length - faults.length;
  const blocks = [
    `## ${plain(`${release.title} ${release.version} (${release.releaseType})`)}`,
    ...table(["Zip", "Variant", "Size", "SHA-256"], zips),
    ...table(["Site", "Result", "Details"], sites),
    ...table(["Severity", "Where", "Finding"], faults),
    ...(unshown > 0 ? [`The log has ${count(unshown, "more finding")}.`] : []),
  ];
  return `${blocks.join("\n\n")}\n\n`;
}

function appendTo(variable: string, text: () => string): void {
  const file = process.env[variable];
  if (process.env.GITHUB_ACTIONS && file) appendFileSync(file, text());
}

/** Writes the job summary. Does nothing outside GitHub Actions. */
export function summarizeToActions(build: Pick<BuildReport, "release" | "findings" | "uploads">): void {
  appendTo("GITHUB_STEP_SUMMARY", () => summaryOf(build));
}

/** Writes the step's outputs and the job summary. Does nothing outside GitHub Actions. */
export function reportToActions(build: BuildReport): void {
  appendTo("GITHUB_OUTPUT", () => outputsOf(build));
  summarizeToActions(build);
}
