import { expect, it } from "vitest";
import { readBuildRecord } from "../../src/publish/record.js";
import { build, failure, toc } from "../support/addon.js";
import { gitRepo, needs, svnRepo } from "../support/repos.js";
import { writeFiles } from "../support/scratch.js";

const VANILLA = "## Interface: 11509\n## X-Wago-ID: abc\n";
const ignoring = (pattern) => ({ "A.toc": toc(), "A_Vanilla.toc": VANILLA, ".pkgmeta": `ignore:\n  - ${pattern}\n` });

it.each([
  ["ignored", () => ignoring("A_Vanilla.toc")],
  ["ignored by a pattern", () => ignoring("*_Vanilla*")],
  ["untracked", () => writeFiles(gitRepo({ "A.toc": toc() }), { "A_Vanilla.toc": VANILLA })],
])("a TOC that is %s adds no game, but keeps its id", async (_, source) => {
  const { zips, releaseDir } = await build(source());
  const { interfaces, ids } = readBuildRecord(releaseDir).release;
  expect([zips[0].flavours, interfaces, ids.wago]).toEqual([["retail"], [120105], "abc"]);
});

it("an ignored addon folder adds no game", async () => {
  const pkgmeta = "ignore:\n  - Era\nmove-folders:\n  A/Era: A_Era\n";
  const { zips } = await build({ "A.toc": toc(), "Era/A_Era.toc": VANILLA, ".pkgmeta": pkgmeta });
  expect(zips[0].flavours).toEqual(["retail"]);
});

it("the zip is named for the one game that is left", async () => {
  const { zips } = await build(ignoring("A.toc"), { projectVersion: "1" });
  expect(zips[0].name).toBe("A-1-classic.zip");
});

it("-g cannot choose the game of a TOC that does not ship", async () => {
  const { findings } = await failure(ignoring("A_Vanilla.toc"), { game: "classic" });
  expect(findings).toMatchObject([{ code: "interface-missing", file: "A.toc" }]);
});

it.each([true, false])("a marker that no build acts on leaves its directives in force (check: %s)", async (check) => {
  const text = "## Interface: 120105\n## Version: 1\n#@version-tbc@\n## Interface: 20506\n#@end-version-tbc@\n";
  const { full, zips, findings } = await build({ "A.toc": text }, { check });
  expect([full["A/A.toc"], zips[0].flavours]).toEqual([text, ["bcc"]]);
  expect(findings.some(({ code, severity }) => code === "block-misspelt" && severity === "warning")).toBe(check);
});

it(...needs("svn", "an unversioned file that the TOC lists is named as left out"), async () => {
  const { findings } = await failure(writeFiles(svnRepo({ "A.toc": toc("b.lua") }).trunk, { "b.lua": "" }));
  expect(findings).toMatchObject([{ code: "file-excluded" }]);
});
