import { existsSync } from "node:fs";
import { join } from "node:path";
import { ancestorsOf } from "../../tree/paths.js";
import { recordsOf, runForText } from "../programs/client.js";
import type { Commit } from "./checkout.js";
import { ancestorCounter, readCommits } from "./git-commits.js";

/** What a commit changed against one parent; a root commit has one edge, with no parent. */
interface Edge {
  readonly parent: string | undefined;
  readonly changed: string[];
}

const FIRST_BATCH = 1000;
/** Well under Windows' limit on a command line. */
const PATHSPEC_CHARACTERS = 16_000;

/** For each path, the commit that `git log -1 -- PATH` gives in the repository or submodule that holds it. */
export async function lastGitCommits(root: string, paths: readonly string[]): Promise<Map<string, Commit>> {
  const commits = new Map<string, Commit>();
  await Promise.all(
    Array.from(groupByRepository(root, paths), async ([prefix, files]) => {
      const cwd = join(root, prefix);
      const hashes = await traceFiles(cwd, files);
      if (hashes.size === 0) return;
      const found = await readCommits(cwd, [...new Set(hashes.values())], ancestorCounter(cwd));
      const byHash = new Map(found.map((commit) => [commit.hash, commit]));
      for (const [file, hash] of hashes) commits.set(prefix + file, byHash.get(hash) as Commit);
    }),
  );
  return commits;
}

/** From each repository's prefix (empty, or ending in a slash) to the paths within it. */
function groupByRepository(root: string, paths: readonly string[]): Map<string, Set<string>> {
  const folders = new Set(paths.flatMap(ancestorsOf));
  const submodules = new Set([...folders].filter((folder) => existsSync(join(root, folder, ".git"))));
  const groups = new Map<string, Set<string>>();
  for (const path of paths) {
    const submodule = ancestorsOf(path).findLast((folder) => submodules.has(folder));
    const prefix = submodule === undefined ? "" : `${submodule}/`;
    groups.set(prefix, (groups.get(prefix) ?? new Set<string>()).add(path.slice(prefix.length)));
  }
  return groups;
}

/**
 * Follows all the files down history at once, by git's rule: a file moves on to the first parent that has it
 * unchanged, and stops where there is none. (One `git log` over all the paths takes other turns at merges.) History
 * is read in growing batches, each from where the remaining files have got to, so the cost follows their age.
 */
async function traceFiles(cwd: string, files: Set<string>): Promise<Map<string, string>> {
  const lastHashes = new Map<string, string>();
  const waiting = new Map([["HEAD", files]]);
  const moveTo = (commit: string, moving: Set<string>): void => {
    if (moving.size === 0) return;
    const present = waiting.get(commit);
    for (const file of present ?? []) moving.add(file);
    waiting.set(commit, moving);
  };

  for (let size = FIRST_BATCH; waiting.size > 0; size *= 3) {
    const batch = await readBatch(cwd, waiting, size);
    // A Map's iterator also visits what is added on the way.
    for (const [name, here] of waiting) {
      const commit = name === "HEAD" ? (batch.keys().next().value as string) : name;
      const edges = batch.get(commit);
      if (!edges) continue;
      waiting.delete(name);
      let remaining = here;
      for (const { parent, changed } of edges) {
        const unchanged = remaining;
        remaining = new Set(changed.filter((file) => unchanged.delete(file)));
        if (parent !== undefined) moveTo(parent, unchanged);
      }
      for (const file of remaining) lastHashes.set(file, commit);
    }
  }
  return lastHashes;
}

async function readBatch(cwd: string, waiting: Map<string, Set<string>>, size: number): Promise<Map<string, Edge[]>> {
  const starts = `${[...waiting.keys()].join("\n")}\n--\n`;
  const list = await runForText("git", ["rev-list", "--parents", `-${size}`, "--stdin"], { cwd, input: starts });
  const batch = new Map<string, Edge[]>();
  let input = "";
  for (const line of recordsOf(list, "\n")) {
    const [commit = "", ...parents] = line.split(" ");
    const edges = (parents.length > 0 ? parents : [undefined]).map((parent) => ({ parent, changed: [] }));
    batch.set(commit, edges);
    for (const { parent } of edges) input += parent === undefined ? `${commit}\n` : `${commit} ${parent}\n`;
  }

  const files = [...waiting.values()].flatMap((set) => [...set]);
  const pathspecs = files.join(" ").length > PATHSPEC_CHARACTERS ? ["."] : files;
  const format = ["-z", "-r", "--always", "--root", "--relative", "--no-renames", "--name-status"];
  const args = ["--literal-pathspecs", "diff-tree", "--stdin", ...format, "--", ...pathspecs];
  const records = recordsOf(await runForText("git", args, { cwd, input }), "\0");
  // Each line of input is answered by a hash, then a status letter and a path for each change.
  const edges = [...batch.values()].flat();
  for (let index = 0, edge = -1; index < records.length; index++) {
    if (records[index]?.length === 1) edges[edge]?.changed.push(records[++index] ?? "");
    else edge++;
  }
  return batch;
}
