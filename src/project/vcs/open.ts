import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError } from "../../errors.js";
import type { Checkout, VcsKind } from "./checkout.js";
import { openGit } from "./git.js";
import type { TagRule } from "./tags.js";

const KINDS: readonly VcsKind[] = ["git", "svn", "hg"];

/** The nearest repository at or above `start`. In a git worktree or submodule, `.git` is a file. */
export function findRepository(start: string): { top: string; kind: VcsKind } | undefined {
  for (let top = resolve(start); ; top = dirname(top)) {
    const kind = KINDS.find((candidate) => existsSync(join(top, `.${candidate}`)));
    if (kind) return { top, kind };
    if (dirname(top) === top) return undefined;
  }
}

/** Undefined if nothing in `root` has been committed. Only svn has a server for `offline` to keep away from. */
export async function openCheckout(
  root: string,
  { offline = false, tagRule = {} }: { offline?: boolean | undefined; tagRule?: TagRule } = {},
): Promise<Checkout | undefined> {
  const folder = resolve(root);
  const repository = findRepository(folder);
  if (!repository) return undefined;
  try {
    if (repository.kind === "git") return await openGit(folder, repository.top, tagRule, tagOfWorkflow());
    if (repository.kind === "hg") return await (await import("./hg.js")).openHg(folder, repository.top, tagRule);
    return await (await import("./svn.js")).openSvn(folder, offline, tagRule);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`cannot read the repository: ${error.message}`, { file: repository.top, fix: error.fix });
  }
}

/** The tag whose push started this GitHub workflow. */
export function tagOfWorkflow(): string | undefined {
  return process.env.GITHUB_REF?.startsWith("refs/tags/") ? process.env.GITHUB_REF_NAME : undefined;
}
