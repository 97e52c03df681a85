import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { optimizeAddons, restoreAddons } from "../../src/optimize/optimize.js";
import { copyOf, isStopped } from "../ownership/mortal.js";
import { addonsmith } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { ADDONS, behaviourOf, snapshot } from "./addons-folder.js";

vi.mock("node:fs", async (original) => (await import("../ownership/faulty-fs.js")).faultyFs(await original()));

const merging = (merge) => (root) => optimizeAddons(root, { merge, write: true });

test.each([
  ["a first run", undefined, merging("loadstring")],
  ["a run in another mode", merging("do"), merging("loadstring")],
  ["a restore", merging("do"), restoreAddons],
])(
  "%s, killed at each step, leaves addons that load, and can be finished or undone",
  { timeout: 120_000 },
  async (_, prepare, work) => {
    const start = scratch(ADDONS);
    const [original, behaviour] = [snapshot(start), await behaviourOf(start)];
    await prepare?.(start);
    const finished = copyOf(start);
    await work(finished);

    let changes = 0;
    for (let root = copyOf(start); await isStopped(() => work(root), changes, "kill"); root = copyOf(start)) {
      expect(await behaviourOf(root)).toEqual(behaviour);
      const undone = copyOf(root);
      await restoreAddons(undone);
      expect(snapshot(undone)).toEqual(original);
      await work(root);
      expect(snapshot(root)).toEqual(snapshot(finished));
      changes += 1;
    }
    expect(changes).toBeGreaterThan(20);
  },
);

test("the command, really killed while it changes an addon, leaves no lock in the way", async () => {
  const hook = scratch({
    "kill.mjs": `import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      const { renameSync } = fs;
      fs.renameSync = (from, to) => {
        renameSync(from, to);
        if (to.endsWith(".toc") && !to.includes(".addonsmith-backup")) process.kill(process.pid, "SIGKILL");
      };
      syncBuiltinESMExports();`,
  });
  const root = scratch(ADDONS);
  const original = snapshot(root);
  const env = { NODE_OPTIONS: `--import=${pathToFileURL(join(hook, "kill.mjs"))}` };
  expect((await addonsmith(["optimize", root, "--merge", "--write"], { env })).status).not.toBe(0);
  expect(snapshot(root)["A/A.toc"]).toContain("merged-");
  expect((await addonsmith(["optimize", root, "--restore"])).stdout).toBe("Restored 1 addon.\n");
  expect(snapshot(root)).toEqual(original);
});
