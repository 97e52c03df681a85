import { existsSync, lstatSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { treePathOf } from "../../tree/paths.js";
import { ClientError, recordsOf, runForText } from "../programs/client.js";
import type { AbsentPath } from "./checkout.js";

/** How a work tree differs from what is committed, its submodules included. Paths are from its root. */
export interface WorkTree {
  readonly untracked: string[];
  readonly submodules: string[];
  readonly absent: AbsentPath[];
}

const SUBMODULE_MODE = "160000";
const LINK_MODE = "120000";
const SKIPPED_STATUS = "S";

function isEmptyOrGone(folder: string): boolean {
  const stats = lstatSync(folder, { throwIfNoEntry: false });
  return !stats || (stats.isDirectory() && readdirSync(folder).length === 0);
}

function absenceOf(status: string, mode: string, onDisk: string): AbsentPath["cause"] | undefined {
  if (status === SKIPPED_STATUS) return existsSync(onDisk) ? undefined : "sparse";
  if (mode === SUBMODULE_MODE) return isEmptyOrGone(onDisk) ? "submodule" : undefined;
  const isBrokenLink = mode === LINK_MODE && !existsSync(onDisk) && lstatSync(onDisk, { throwIfNoEntry: false });
  return isBrokenLink ? "link" : undefined;
}

/** A submodule that was copied without its repository is only a folder of files. */
function nothingIfUnreadable(error: unknown): never[] {
  if (error instanceof ClientError) return [];
  throw error;
}

export async function readWorkTree(root: string, prefix = ""): Promise<WorkTree> {
  const cwd = join(root, prefix);
  // Without this, git would take the outer repository for a submodule's damaged one.
  const repository = prefix === "" ? [] : ["--git-dir=.git"];
  const list = async (...args: string[]): Promise<string[]> =>
    recordsOf(await runForText("git", [...repository, "ls-files", "-z", ...args], { cwd }), "\0");
  const [others, index] = await Promise.all([list("--others", "--directory"), list("-t", "--stage")]);
  const submodules: string[] = [];
  const absent: AbsentPath[] = [];
  for (const entry of index.filter((line) => !/^H 100/.test(line))) {
    const [status = "", mode = ""] = entry.split(" ", 2);
    const path = prefix + entry.slice(entry.indexOf("\t") + 1);
    const cause = absenceOf(status, mode, join(root, path));
    if (mode === SUBMODULE_MODE) submodules.push(path);
    if (cause) absent.push({ path, cause });
  }
  const checkedOut = submodules.filter((path) => existsSync(join(root, path, ".git")));
  const inner = (
    await Promise.all(checkedOut.map((path) => readWorkTree(root, `${path}/`).catch(nothingIfUnreadable)))
  ).flat();
  return {
    untracked: [...others.map((path) => prefix + path), ...inner.flatMap((tree) => tree.untracked)],
    submodules: [...submodules, ...inner.flatMap((tree) => tree.submodules)],
    absent: [...absent, ...inner.flatMap((tree) => tree.absent)],
  };
}

/** Leaves the index as it is. A file's mode does not reach the package, so a change of it is no edit. */
export async function editedInWorkTree(root: string, top: string): Promise<string[]> {
  const flags = ["--porcelain", "-z", "--no-renames", "--untracked-files=no", "--ignore-submodules=untracked"];
  const args = ["--no-optional-locks", "-c", "core.fileMode=false", "status", ...flags, "--", "."];
  // It fails on a submodule that was copied without its repository, which is no reason to stop a build.
  const records = await runForText("git", args, { cwd: root }).then(
    (text) => recordsOf(text, "\0"),
    nothingIfUnreadable,
  );
  return records.map((record) => treePathOf(join(top, record.slice("XY ".length)), root));
}
