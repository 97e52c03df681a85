import { spawn } from "node:child_process";
import { expect, onTestFinished } from "vitest";
import { bin } from "./cli.js";

export const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });

/** Starts a command that watches, and waits until it does. It is stopped when the test ends. */
export async function startWatching(args, cwd) {
  const child = spawn(process.execPath, [bin, ...args], { cwd });
  onTestFinished(() => child.kill());
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
    });
  }
  await eventually(() => output).toContain("Watching");
  return { output: () => output, stop: () => child.kill() };
}
