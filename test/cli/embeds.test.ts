import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import fc from "fast-check";
import { expect, it } from "vitest";
import { planEmbeds, writeEmbeds } from "../../src/embeds/plan.js";
import { loadOrder } from "../../src/index.js";
import { writeFilesAtomically } from "../../src/tree/atomic-write.js";
import { withLock } from "../../src/tree/lock.js";
import { folderContents, include, script, toc, ui } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { needsLinks } from "../support/platform.js";
import { git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";

const UI = '<Ui xmlns="http://www.blizzard.com/wow/ui/">';

async function moved(files) {
  const cwd = scratch(files);
  const { stderr } = await addonsmith(["embeds", "--write"], { cwd });
  return { ...folderContents(cwd), stderr };
}

it("shows the diff, and writes nothing", async () => {
  const files = { "A.toc": toc("Libs\\X\\X.lua", "a.lua") };
  const cwd = scratch(files);
  const { stdout } = await addonsmith(["embeds"], { cwd });
  expect(stdout).toContain('+\t<Script file="Libs\\X\\X.lua"/>');
  expect(stdout).toContain("-Libs\\X\\X.lua\n+embeds.xml\n");
  expect(folderContents(cwd)).toEqual(files);
});

it("carries over blocks, comments and line endings", async () => {
  const lines = ["Libs\\R&D.lua", "# a -- b", "#@no-lib-strip@", "Libs\\Y\\lib.xml", "#@end-no-lib-strip@"];
  const result = await moved({ "A.toc": `\uFEFF${toc(...lines, "a.lua")}`.replaceAll("\n", "\r\n") });
  expect(result["A.toc"]).toBe(`\xEF\xBB\xBF${toc("embeds.xml", "a.lua")}`.replaceAll("\n", "\r\n"));
  expect(result["embeds.xml"].split(/\r\n\t?/)).toEqual([
    UI,
    script("Libs\\R&amp;D.lua"),
    "<!-- a - - b -->",
    "<!--@no-lib-strip@-->",
    include("Libs\\Y\\lib.xml"),
    "<!--@end-no-lib-strip@-->",
    "</Ui>",
    "",
  ]);
});

it("adds to an embeds.xml on the side where the lines stood", async () => {
  const result = await moved({
    "A.toc": toc("Libs\\1.lua", "embeds.xml", "Libs\\3.lua"),
    "embeds.xml": ui(script("Libs\\2.lua")),
  });
  expect(result["embeds.xml"]).toBe(ui(...[1, 2, 3].map((n) => script(`Libs\\${n}.lua`))));
  expect(result["A.toc"]).toBe(toc("embeds.xml"));
});

it("leaves a game's block in the TOC, so that -S still builds, and says to add the new file", async () => {
  const classic = ["#@version-classic@", "Libs\\2.lua", "#@end-version-classic@"];
  const head = ["## Interface-Classic: 11509", "#@no-lib-strip@"];
  const text = (first) => toc(...head, first, ...classic, "#@end-no-lib-strip@");
  const cwd = gitRepo({ "A.toc": text("Libs\\1.lua"), "Libs/1.lua": "", "Libs/2.lua": "" });
  expect((await addonsmith(["embeds", "--write"], { cwd })).stderr).toContain("git add embeds.xml");
  expect(folderContents(cwd)["A.toc"]).toBe(text("embeds.xml"));
  git(cwd, "add", "embeds.xml");
  expect(await addonsmith(["package", "-d", "-S"], { cwd })).toMatchObject({ status: 0 });
});

it(...needsLinks("does not write through an embeds.xml that is a link to another project"), async () => {
  const [cwd, other] = [scratch({ "A.toc": toc("Libs\\1.lua") }), join(scratch({ "e.xml": "theirs" }), "e.xml")];
  symlinkSync(other, join(cwd, "embeds.xml"));
  await addonsmith(["embeds", "--write"], { cwd });
  expect([readFileSync(other, "utf8"), folderContents(cwd)["A.toc"]]).toEqual(["theirs", toc("embeds-2.xml")]);
});

it("says which lines must stay", async () => {
  const result = await moved({ "A.toc": toc("Libs\\1.lua", "a.lua", "Libs\\2.lua") });
  expect(result["A.toc"]).toBe(toc("embeds.xml", "a.lua", "Libs\\2.lua"));
  expect(result.stderr).toContain("A.toc:5: warning");
});

it("never changes the load order, is finished by a rerun if stopped, and has nothing to do the second time", async () => {
  const block = (name, ...inner) => [`#@${name}@`, ...inner, `#@end-${name}@`];
  const piece = fc.constantFrom(
    (n) => [`Libs\\${n}.lua`],
    (n) => [`Libs\\${n}.lua [AllowLoadGameType vanilla]`],
    (n) => [`${n}.lua`],
    () => ["# note", ""],
    () => ["embeds.xml"],
    (n) => block("debug", `Libs\\${n}.lua`),
    (n) => block("debug", `Libs\\${n}.lua`, `${n}.lua`),
    (n) => block("non-debug", `# Libs\\${n}.lua`),
    (n) => block("version-retail", `Libs\\${n}.lua`),
  );
  const body = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.flatMap((make, index) => make(index)));
  const luaFiles = (files) =>
    files.flatMap(({ path, children }) => (path.endsWith(".lua") ? path : luaFiles(children)));
  const order = async (root) => (await loadOrder(root)).map(({ files }) => luaFiles(files));
  await fc.assert(
    fc.asyncProperty(body, fc.option(body, { freq: 3 }), fc.boolean(), async (retail, era, hasEmbeds) => {
      const root = scratch({
        ".pkgmeta": "",
        "A.toc": toc(...retail),
        "A_Vanilla.toc": ["## Interface: 11509", ...(era ?? retail)].join("\n"),
        ...(hasEmbeds && { "embeds.xml": ui(script("Libs\\old.lua")) }),
      });
      const before = await order(root);
      const write = (changes) => writeFilesAtomically(changes.map(({ path, after }) => [path, after.read()]));
      const changes = await planEmbeds({ root });
      const stopped = changes.map((_, count) => {
        const copy = scratch({ ".pkgmeta": "", ...folderContents(root) });
        write(changes.slice(0, count).map(({ path, after }) => ({ path: path.replace(root, copy), after })));
        return copy;
      });
      write(changes);
      for (const copy of stopped.slice(1)) {
        write(await planEmbeds({ root: copy }));
        expect(folderContents(copy)).toEqual(folderContents(root));
      }
      expect(await order(root)).toEqual(before);
      expect(await planEmbeds({ root })).toEqual([]);
    }),
  );
});

it("ends as one run does when several run at once", async () => {
  const files = {
    "A.toc": toc("Libs\\X\\X.lua", "a.lua", "Libs\\Y\\Y.lua"),
    "A_Vanilla.toc": toc("Libs\\Y\\Y.lua", "a.lua"),
  };
  const [once, root] = [scratch(files), scratch(files)];
  await writeEmbeds({ root: once });
  const runs = await Promise.all([1, 2, 3, 4].map(() => writeEmbeds({ root })));
  expect(folderContents(root)).toEqual(folderContents(once));
  expect(runs.filter((changes) => changes.length > 0)).toHaveLength(1);
});

it("waits for the run that is writing", async () => {
  const root = scratch({ "A.toc": toc("Libs\\X\\X.lua", "a.lua") });
  const { run } = await withLock(root, { purpose: "embeds", doing: "" }, async () => {
    const run = writeEmbeds({ root });
    expect(await Promise.race([run, setTimeout(300, "waiting")])).toBe("waiting");
    return { run };
  });
  expect(await run).toHaveLength(2);
});
