import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { eventually, startWatching } from "../support/watching.js";

const startCheck = (cwd, ...flags) => startWatching(["check", "--watch", ...flags], cwd);

it.each([
  ["a checkout", gitRepo],
  ["a built folder", (files) => join(scratch({ "A/A.toc": files["A.toc"], "A/a.lua": files["a.lua"] }), "A")],
])("checks %s again on each save, even one that keeps the size", async (_, make) => {
  const root = make({ "A.toc": toc("a.lua"), "a.lua": "do  end" });
  const { output } = await startCheck(root);
  writeFiles(root, { "a.lua": "do  edn" });
  await eventually(output).toMatch(/a\.lua:1: error.*lua-syntax.*1 error, 0 warnings in A \(retail\)\n$/s);
  writeFiles(root, { "a.lua": "do  end" });
  await eventually(output).toMatch(/No problems in A \(retail\)\n$/);
  rmSync(join(root, "a.lua"));
  await eventually(output).toMatch(/A\.toc:3: error/);
});

it("says after each save what check would, and outlives bad settings", async () => {
  const root = gitRepo({ "A.toc": "## Interface: 120105, 11509\na.lua", "a.lua": "", ".pkgmeta": "unknown: 1" });
  const { output } = await startCheck(root, "--json");
  const last = () =>
    JSON.parse(
      output()
        .match(/^\{.*\n/gm)
        .at(-1),
    );
  async function expectAsCheck(codes) {
    const { stdout } = await addonsmith(["check", "--json"], { cwd: root });
    expect(JSON.parse(stdout).findings.map(({ code }) => code)).toEqual(codes);
    await eventually(last).toEqual(JSON.parse(stdout));
  }

  writeFiles(root, { "a.lua": "--@do-not-package@\nx x\n--@end-do-not-package@\n\ny y" });
  await expectAsCheck(["lua-syntax"]);
  writeFiles(root, { "a.lua": "--@debug@" });
  await expectAsCheck(["block-unclosed", "lua-syntax"]);
  writeFiles(root, { "a.lua": "--@version-classic@\nx x\n--@end-version-classic@" });
  await expectAsCheck(["lua-syntax"]);
  writeFiles(root, { "a.lua": "", "b.lua": "", "A.toc": toc("a.lua", "b.lua") });
  await expectAsCheck(["file-excluded"]);
  git(root, "add", "b.lua");
  await expectAsCheck([]);
  writeFiles(root, { ".pkgmeta": "package-as: ../x" });
  await eventually(output).toContain(".pkgmeta:1: error");
  writeFiles(root, { ".pkgmeta": "ignore:\n  - b.lua" });
  await expectAsCheck(["file-excluded"]);
  expect(output().match(/warning: unknown key/g)).toHaveLength(1);
});

it("shows an old warning once, and not at all with --since", async () => {
  const root = gitRepo({ "A.toc": toc("a.lua"), "a.lua": "", "old.lua": "" });
  const [plain, since] = await Promise.all([startCheck(root), startCheck(root, "--since", "HEAD")]);
  writeFiles(root, { "a.lua": "x x" });
  await eventually(plain.output).toContain("1 error, 1 warning in A");
  await eventually(since.output).toContain("1 error, 0 warnings in A (retail) since HEAD; 1 older warning not shown");
  expect([plain, since].map(({ output }) => output().split("old.lua:1").length - 1)).toEqual([1, 0]);
});

it("with --fetch, fetches an external as soon as the settings name it", async () => {
  const root = gitRepo({ "A.toc": toc("L\\L.lua"), ".pkgmeta": "" });
  const { output } = await startCheck(root, "--fetch");
  writeFiles(root, { ".pkgmeta": `externals:\n  L:\n    url: ${fileUrl(gitRepo({ "L.lua": "" }))}\n    type: git` });
  await eventually(output).toMatch(/No problems in A \(retail\)\n$/);
});
