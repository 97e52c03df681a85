import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { UsageError, type Warning } from "../errors.js";
import { checkWorkflow, releaseWorkflow, type WorkflowFacts } from "./workflow-templates.js";

/** A step that runs the check: through the action's arguments or inputs, or by itself. */
const CHECK_STEP = /(?:args:[\s"'>|-]*|addonsmith\S* )check\b|^\s*(?:since|fetch|next|all-rules):/m;
const OWN_STEP = /addonsmith/i;
const OLD_PACKAGER = /\/packager|release\.sh/i;
const TOKEN = /CF_API_|WOWI_API_TOKEN|WAGO_API_TOKEN|GITHUB_OAUTH/;
const FROM_REGISTRY = /^[^#]*\bnpx (?:--yes |-y )?addonsmith@/;

/** This version's action, once package.json names the GitHub repository that holds it. */
export function ownAction({ version, repository }: { version: string; repository?: unknown }): string | undefined {
  const slug = /github(?::|\.com\/)([\w-]+\/[\w.-]+?)(?:\.git)?"/.exec(JSON.stringify(repository ?? ""))?.[1];
  return slug && `${slug}@v${version}`;
}

/** The action that a workflow may hand the tokens to. There is no guess: anyone could take a guessed name. */
export function chooseAction(written: string | undefined): string | undefined {
  if (written === undefined) return ownAction(manifest);
  // The manual's placeholder, pasted as it is, would name a stranger's account.
  if (/^(?!OWNER\/)\w[\w-]*\/[\w.-]+@[\w./+-]+$/.test(written)) return written;
  throw new UsageError(`"${written}" is not an action`, {
    fix: "In OWNER/REPOSITORY@TAG, put the GitHub repository that you take addonsmith from, and a tag or commit.",
  });
}

function workflowsIn(folder: string): [path: string, text: string][] {
  const paths = existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
  return paths
    .filter((path) => /\.ya?ml$/i.test(path) && statSync(path, { throwIfNoEntry: false })?.isFile())
    .map((path) => [path, readFileSync(path, "latin1").replaceAll("\0", "")]);
}

export interface MissingWorkflow {
  readonly job: "check" | "release";
  readonly path: string;
  readonly write: (facts: WorkflowFacts) => string;
}

/** The workflows that the repository lacks, and where they should go. */
export function missingWorkflows(top: string, warn: (warning: Warning) => void): MissingWorkflow[] {
  const folder = join(top, ".github", "workflows");
  const workflows = workflowsIn(folder);
  for (const [file, text] of workflows) {
    const line = text.split(/\r\n?|\n/).findIndex((each) => FROM_REGISTRY.test(each)) + 1;
    if (line === 0) continue;
    const message = "this hands your tokens to whoever holds the name addonsmith on npm, and this project does not";
    warn({
      file,
      line,
      message,
      fix: "Delete this file, and write one that uses the action with addonsmith init --action.",
    });
  }
  const texts = workflows.map(([, text]) => text);
  const checks = (text: string): boolean => CHECK_STEP.test(text) && (OWN_STEP.test(text) || /game-data:/.test(text));
  const releases = (text: string): boolean =>
    OLD_PACKAGER.test(text) || (OWN_STEP.test(text) && (!checks(text) || TOKEN.test(text)));
  const free = (name: string, other: string): string => join(folder, existsSync(join(folder, name)) ? other : name);
  const check = { job: "check", path: free("check.yml", "addonsmith-check.yml"), write: checkWorkflow } as const;
  const release = { job: "release", path: free("release.yml", "addonsmith.yml"), write: releaseWorkflow } as const;
  return [...(texts.some(checks) ? [] : [check]), ...(texts.some(releases) ? [] : [release])];
}
