import { existsSync, lstatSync } from "node:fs";
import { join } from "node:path";
import { recordsOf, runForText } from "../client.js";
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

function absenceOf(status: string, mode: string, onDisk: string): AbsentPath["cause"] | undefined {
  if (status === SKIPPED_STATUS) return existsSync(onDisk) ? undefined : "sparse";
  if (mode === SUBMODULE_MODE) return existsSync(join(onDisk, ".git")) ? undefined : "submodule";
  const isBrokenLink = mode === LINK_MODE && !existsSync(onDisk) && lstatSync(onDisk, { throwIfNoEntry: false });
  return isBrokenLink ? "link" : undefined;
}

export async function readWorkTree(root: string, prefix = ""): Promise<WorkTree> {
  const cwd = join(root, prefix);
  const list = async (...args: string[]): Promise<string[]> =>
    recordsOf(await runForText("git", ["ls-files", "-z", ...args], { cwd }), "\0");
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
  const inner = await Promise.all(checkedOut.map((path) => readWorkTree(root, `${path}/`)));
  return {
    untracked: [...others.map((path) => prefix + path), ...inner.flatMap((tree) => tree.untracked)],
    submodules: [...submodules, ...inner.flatMap((tree) => tree.submodules)],
    absent: [...absent, ...inner.flatMap((tree) => tree.absent)],
  };
}
