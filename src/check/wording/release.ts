import { error } from "./rule.js";

const PLACEHOLDERS = {
  lfs: ["a Git LFS pointer", 'Run "git lfs pull", or give actions/checkout the input lfs: true.'],
  annex: ["a git-annex pointer", 'Run "git annex get".'],
  link: ["a link that was checked out as text", "Check out again with links turned on, or commit a copy."],
} as const;
export type Placeholder = keyof typeof PLACEHOLDERS;

/** Faults in what a checkout gives a release. */
export const RELEASE_RULES = {
  "file-placeholder": error((f: { kind: Placeholder; others: number; external: string | undefined }) => [
    `this file${f.others > 0 ? ` (like ${f.others} more)` : ""} is ${PLACEHOLDERS[f.kind][0]}, without its contents`,
    f.external && f.kind === "lfs"
      ? `It comes from the external ${f.external}: run "git lfs install", and delete addonsmith's cache.`
      : PLACEHOLDERS[f.kind][1],
  ]),
} as const;
