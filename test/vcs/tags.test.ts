import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { build, toc } from "../support/addon.js";
import {
  commit,
  git,
  gitRepo,
  hg,
  hgCommit,
  hgRepo,
  hgTag,
  needs,
  svn,
  svnCommit,
  svnRepo,
  svnTag,
} from "../support/repos.js";

const ADDON = { "A.toc": toc() };
const TWO = { "Kettle/Kettle.toc": toc(), "Ladle/Ladle.toc": toc() };

/** The version, the release type and the changelog's entries. */
async function release(root) {
  const { version, releaseType, full } = await build(root);
  const changelog = Object.entries(full).find(([path]) => path.endsWith("/CHANGELOG.md"))[1];
  const entries = Array.from(changelog.matchAll(/^- (.*?) *$/gm), ([, text]) => text);
  return [version.replace(/-g[0-9a-f]{7}$/, "-gHASH").replace(/^[0-9a-f]{7}$/, "HASH"), releaseType, entries];
}

describe("several tags on one commit", () => {
  it.each([
    [["v1.1-beta1", "v1.1"], "v1.1", "release"],
    [["v1.1-alpha9", "v1.1-BETA"], "v1.1-BETA", "beta"],
    [["v1.1-rc1", "v1.1b2", "v1.1.pre-release", "v1.1"], "v1.1", "release"],
    [["v1.1", "v1.1b"], "v1.1b", "release"],
    [["latest", "1.1-beta"], "1.1-beta", "beta"],
  ])("%j is built as %s", async (tags, version, type) => {
    const repo = gitRepo(ADDON);
    for (const tag of tags) git(repo, "tag", tag);
    expect((await release(repo)).slice(0, 2)).toEqual([version, type]);
  });

  it("holds for an annotated beta, and for the commits after it", async () => {
    const repo = gitRepo(ADDON, { tag: "v1.1" });
    git(repo, "tag", "--annotate", "--message=Beta", "v1.1-beta");
    expect(await release(repo)).toEqual(["v1.1", "release", ["First commit"]]);
    commit(repo, { ".gitignore": ".release" }, "Later");
    expect(await release(repo)).toEqual(["v1.1-1-gHASH", "alpha", ["Later"]]);
  });

  it(...needs("hg", "holds in hg, whichever changeset got the second tag"), async () => {
    for (const target of ["0", "1"]) {
      const repo = hgRepo(ADDON, { tag: "v1.1-beta" });
      hg(repo, "tag", "--rev", target, "v1.1");
      expect(await release(repo)).toEqual(["v1.1", "release", ["First commit"]]);
    }
  });

  it(...needs("svn", "holds in svn, also for a copy of the beta's tag"), async () => {
    const repository = svnRepo(ADDON, { tag: "v1" });
    const { trunk, url } = repository;
    svnCommit(repository, { "a.txt": "" }, "Mend it");
    svnTag(repository, "v1.1-beta");
    svn(trunk, "copy", "--message=Promote", `${url}/tags/v1.1-beta`, `${url}/tags/v1.1`);
    svnTag(repository, "v1.2-alpha");
    expect(await release(trunk)).toEqual(["v1.1", "release", ["Mend it"]]);
    svn(trunk, "delete", "--message=Withdraw", `${url}/tags/v1.1`);
    expect((await release(trunk))[0]).toBe("v1.1-beta");
  });
});

describe("several addons in one repository", () => {
  it.each([
    ["Kettle-1.2", "Ladle-1.0", "Ladle-2.0"],
    ["kettle/v1.2", "ladle/v1.0", "ladle/v2.0"],
    ["Kettle1.2", "Ladle_1.0", "Ladle@2.0"],
  ])("gives each its own tags, spelled as %s", async (kettle, first, second) => {
    const repo = gitRepo({ ...TWO, ".gitignore": ".release" }, { tag: first });
    commit(repo, { "Ladle/a.txt": "" }, "Bend the ladle");
    commit(repo, { "Kettle/a.txt": "" }, "Fill the kettle");
    git(repo, "tag", kettle);
    git(repo, "tag", "v9");
    expect(await release(join(repo, "Kettle"))).toEqual([kettle, "release", ["Fill the kettle", "First commit"]]);
    expect(await release(join(repo, "Ladle"))).toEqual([`${first}-2-gHASH`, "alpha", ["Bend the ladle"]]);
    commit(repo, { "Ladle/b.txt": "" }, "Polish it");
    git(repo, "tag", second);
    expect(await release(join(repo, "Ladle"))).toEqual([second, "release", ["Polish it", "Bend the ladle"]]);
  });

  it("shares nameless tags until an addon has its own, but never another's", async () => {
    const repo = gitRepo(TWO, { tag: "Kettle-1.2" });
    expect((await release(join(repo, "Ladle")))[0]).toBe("HASH");
    git(repo, "tag", "v3");
    expect((await release(join(repo, "Ladle")))[0]).toBe("v3");
  });

  it("lets Kettle_Options share Kettle's tags, and not the other way round", async () => {
    const repo = gitRepo({ ...TWO, "Kettle_Options/Kettle_Options.toc": toc() }, { tag: "Kettle-1.2" });
    expect((await release(join(repo, "Kettle_Options")))[0]).toBe("Kettle-1.2");
    git(repo, "tag", "Kettle_Options-3");
    expect((await release(join(repo, "Kettle_Options")))[0]).toBe("Kettle_Options-3");
    expect((await release(join(repo, "Kettle")))[0]).toBe("Kettle-1.2");
  });

  it("tells names apart that start alike, and finds no alpha in a name", async () => {
    const files = { "Alpha/Alpha.toc": toc(), "Alpha-Map/Alpha-Map.toc": toc(), ".gitignore": ".release" };
    const repo = gitRepo(files, { tag: "Alpha-1" });
    commit(repo, { "Alpha/a.txt": "" }, "Second");
    git(repo, "tag", "Alpha-Map-7");
    commit(repo, { "Alpha/b.txt": "" }, "Third");
    git(repo, "tag", "Alpha-2");
    expect(await release(join(repo, "Alpha"))).toEqual(["Alpha-2", "release", ["Third", "Second"]]);
  });

  it("counts every tag for the only addon, whatever its tags were once called", async () => {
    const repo = gitRepo({ "A/A.toc": toc() }, { tag: "A-1" });
    commit(repo, { "A/a.txt": "" }, "Second");
    git(repo, "tag", "v2");
    expect(await release(repo)).toEqual(["v2", "release", ["Second"]]);
  });

  it.each([
    ["pot/", "pot/3"],
    ['""', "z-4"],
  ])("follows tag-prefix: %s", async (prefix, version) => {
    const repo = gitRepo({ ...TWO, "Kettle/.pkgmeta": `addonsmith:\n  tag-prefix: ${prefix}\n` });
    for (const tag of ["Kettle-1.2", "pot/3", "z-4"]) git(repo, "tag", tag);
    expect((await release(join(repo, "Kettle")))[0]).toBe(version);
  });

  it(...needs("hg", "does the same in hg"), async () => {
    const repo = hgRepo({ ...TWO, ".hgignore": ".release" }, { tag: "Ladle-1.0" });
    hgCommit(repo, { "Ladle/a.txt": "" }, "Bend the ladle");
    hgTag(repo, "Kettle-1.2");
    expect(await release(join(repo, "Ladle"))).toEqual(["r2", "alpha", ["Bend the ladle"]]);
    hgTag(repo, "Ladle-2.0");
    expect(await release(join(repo, "Ladle"))).toEqual(["Ladle-2.0", "release", ["Bend the ladle"]]);
    expect((await release(join(repo, "Kettle")))[0]).toBe("Kettle-1.2");
  });

  it(...needs("svn", "does the same in svn"), async () => {
    const repository = svnRepo(TWO, { tag: "Ladle-1.0" });
    svnCommit(repository, { "Ladle/a.txt": "", "Kettle/a.txt": "" }, "Both");
    svnTag(repository, "Kettle-1.2");
    expect(await release(join(repository.trunk, "Ladle"))).toEqual(["r4", "alpha", ["Both"]]);
    svnTag(repository, "Ladle-2.0");
    expect(await release(join(repository.trunk, "Ladle"))).toEqual(["Ladle-2.0", "release", ["Both"]]);
    expect((await release(join(repository.trunk, "Kettle")))[0]).toBe("Kettle-1.2");
  });
});
