import { recordsOf, runForText, runForTextSync } from "../programs/client.js";
import type { Commit } from "./checkout.js";
import { once } from "./once.js";

/**
 * Reads the named commits. A revision is a count of ancestors, which means walking all history, and few addons use
 * one: so it is a getter, and `countAncestors` runs only when it is read.
 */
export async function readCommits(
  cwd: string,
  names: readonly string[],
  countAncestors: (hash: string) => number,
): Promise<Commit[]> {
  const args = ["log", "-z", "--no-walk", "--stdin", "--encoding=UTF-8", "--abbrev=7", "--format=%H%n%h%n%at%n%an"];
  const output = await runForText("git", args, { cwd, input: `${names.join("\n")}\n--\n` });
  return recordsOf(output, "\0").map((record) => {
    const [hash = "", abbreviatedHash = "", timestamp, author = ""] = record.split("\n");
    const revision = once(() => String(countAncestors(hash)));
    return {
      hash,
      abbreviatedHash,
      author,
      timestamp: Number(timestamp),
      get revision() {
        return revision();
      },
    };
  });
}

/** Counts what `git rev-list --count` would, for any number of HEAD's ancestors, with one process in all. */
export function ancestorCounter(cwd: string): (hash: string) => number {
  const graph = once(() => {
    const lines = recordsOf(runForTextSync("git", ["rev-list", "--parents", "HEAD", "--"], cwd), "\n");
    const rows = lines.map((line) => line.split(" "));
    const indexOf = new Map(rows.map(([hash], index) => [hash, index]));
    return { indexOf, parents: rows.map((row) => row.slice(1).map((parent) => indexOf.get(parent) ?? 0)) };
  });
  return (hash) => {
    const { indexOf, parents } = graph();
    const seen = new Uint8Array(parents.length);
    const reached = [indexOf.get(hash) ?? 0];
    for (const commit of reached) {
      for (const parent of parents[commit] ?? []) {
        if (!seen[parent]) reached.push(parent);
        seen[parent] = 1;
      }
    }
    return reached.length;
  };
}
