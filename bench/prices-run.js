// Shared by the price benchmarks.
import { spawnSync } from "node:child_process";

/** Numbers from 0 to 1, the same on every run. */
export function seededRandom() {
  let seed = 1;
  return () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
}

/** The CPU time and peak memory of Node.js with these arguments. */
export function timed(args) {
  const { status, stderr } = spawnSync("time", ["-f", "%U %S %M", process.execPath, ...args], { encoding: "utf8" });
  if (status !== 0) throw new Error(stderr ?? "GNU time is not installed");
  const [user, system, kibibytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds: user + system, megabytes: (kibibytes * 1024) / 1e6 };
}
