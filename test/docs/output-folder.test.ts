import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { updateFolder } from "../../src/docs/output-folder.js";
import { writeFilesAtomically } from "../../src/tree/atomic-write.js";
import { scratch } from "../support/scratch.js";

vi.mock("../../src/tree/atomic-write.js", { spy: true });

const RECORD = ".addonsmith-docs.json";
/** As the first release wrote it. */
const recordOf = (files) => `${JSON.stringify({ version: 1, files }, null, 2)}\n`;
const contentsOf = (folder) => readdirSync(folder, { recursive: true }).sort();
const pages = (text) => new Map([["A.md", text]]);

it("takes over a folder of the first release, with what a killed run left in it", async () => {
  const folder = scratch({
    [RECORD]: recordOf({ markdown: ["A.md", "old/B.md"], json: ["docs.json"] }),
    "A.md": "same",
    "docs.json": "{}",
    ".A.md.99999999-abc123.tmp": "half",
    "old/.addonsmith-99999999-0_abc123.tmp": "half",
    ".Own.md.99999999-abc123.tmp": "someone else's",
  });
  await updateFolder(folder, "markdown", pages("same"));
  expect(contentsOf(folder)).toEqual([".Own.md.99999999-abc123.tmp", RECORD, "A.md", "docs.json"]);
  expect(JSON.parse(readFileSync(join(folder, RECORD), "utf8"))).toEqual({
    version: 1,
    files: { markdown: ["A.md"], json: ["docs.json"] },
    digests: { "A.md": "ff3390557335ba88d377" },
  });
});

it("knows as its own the pages of a run that stopped right after writing them", async () => {
  const folder = scratch();
  const real = await vi.importActual("../../src/tree/atomic-write.js");
  writeFilesAtomically.mockImplementationOnce((files) => {
    real.writeFilesAtomically(files);
    throw new Error("stopped");
  });
  await expect(updateFolder(folder, "markdown", pages("first"))).rejects.toThrow("stopped");
  expect(readFileSync(join(folder, "A.md"), "utf8")).toBe("first");
  await updateFolder(folder, "markdown", pages("second"));
  expect(readFileSync(join(folder, "A.md"), "utf8")).toBe("second");
});
