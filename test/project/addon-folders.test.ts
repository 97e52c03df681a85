import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { checkAddon } from "../../src/index.js";
import { openProject } from "../../src/project/project.js";
import { brief, build, failure, toc } from "../support/addon.js";
import { gitRepo } from "../support/repos.js";
import { writeFiles } from "../support/scratch.js";

const addons = (container, ...names) =>
  Object.fromEntries(names.map((name) => [`${container}${name}/${name}.toc`, toc("## X-Built: @project-version@")]));

describe("several addon folders and no settings", () => {
  it.each(["", "src/", "Interface/AddOns/"])("make one zip, from %j", async (container) => {
    const beside = { "README.md": "", LICENSE: "", "docs [old]/a.lua": "", [`${container}notes.txt`]: "" };
    const root = gitRepo({ ...addons(container, "!!First", "Bag", "Bag_Config"), ...beside }, { tag: "v1" });
    const { full, zips, warnings, findings } = await build(writeFiles(root, addons(container, "Ba")));
    expect(Object.keys(full)).toEqual([
      "!!First/!!First.toc",
      "Bag/Bag.toc",
      "Bag/CHANGELOG.md",
      "Bag/LICENSE",
      "Bag_Config/Bag_Config.toc",
    ]);
    expect(full["Bag_Config/Bag_Config.toc"]).toContain("X-Built: v1");
    expect([zips[0].name, warnings, findings]).toEqual(["Bag-v1.zip", [], []]);
    expect(await checkAddon(root)).toMatchObject({ addons: ["!!First", "Bag", "Bag_Config"], findings: [] });
  });

  it("give the same zip once their settings are written down, as valid YAML", async () => {
    const root = gitRepo({ ...addons("", "!A", "!A #2", "!A's"), "a #b.txt": "" }, { tag: "v1" });
    const { impliedPkgmeta } = await openProject({ root });
    const before = await build(root);
    expect(parse(impliedPkgmeta)["move-folders"]).toEqual({ "!A/!A #2": "!A #2", "!A/!A's": "!A's", "!A/!A": "!A" });
    expect((await build(writeFiles(root, { ".pkgmeta": impliedPkgmeta }))).full).toEqual(before.full);
    expect(before.zips[0].folders).toEqual(["!A", "!A #2", "!A's"]);
  });

  it("are named after the addon that the others need, unless that is a library", async () => {
    const needing = (name, others) => ({ [`${name}/${name}.toc`]: toc(`## Dependencies: ${others}`) });
    const raids = { ...needing("Mod-Alpha", "Mod-Core, LibX"), ...needing("Mod-Zulu", "Mod-Core, LibX") };
    const root = gitRepo({ ...addons("", "LibX"), ...needing("Mod-Core", "LibX"), ...raids });
    expect((await openProject({ root })).pkgmeta.packageAs).toBe("Mod-Core");
  });

  it("are checked as they are packaged", async () => {
    const root = writeFiles(gitRepo({ ...addons("", "A"), "B/B.toc": toc("new.lua") }), { "B/new.lua": "" });
    expect(brief((await failure(root)).findings)).toEqual(["file-excluded B/B.toc:3"]);
    expect(brief((await checkAddon(root)).findings)).toEqual(["file-excluded B/B.toc:3"]);
  });

  it("warn of a folder whose TOC has another name", async () => {
    const root = gitRepo({ ...addons("", "A", "B"), "C-master/C.toc": toc() });
    expect((await build(root)).warnings).toMatchObject([{ file: join(root, "C-master") }]);
  });

  it("warn when the tag is one addon's alone", async () => {
    const root = gitRepo(addons("", "Kettle", "Ladle"), { tag: "Ladle-2.0" });
    expect((await build(root)).warnings).toMatchObject([{ fix: expect.stringContaining("-t") }]);
  });

  it("are not guessed at when settings for -m exist", async () => {
    const root = gitRepo({ ...addons("", "A", "B"), ".pkgmeta-classic": "package-as: A" });
    expect((await failure(root)).message).toContain("no TOC");
  });
});

it.each(["", "addons/"])("finds a repository's only addon under %j, with -t as without", async (container) => {
  const root = gitRepo({ ...addons(container, "A"), "README.md": "" }, { tag: "v1" });
  const [named, found] = [await build(root), await build(root, { root: undefined, cwd: root })];
  expect(Object.keys(named.full)).toEqual(["A/A.toc", "A/CHANGELOG.md"]);
  expect(named.zips).toEqual(found.zips);
});
