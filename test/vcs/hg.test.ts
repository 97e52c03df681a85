import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { openCheckout } from "../../src/project/vcs/open.js";
import { FIRST_COMMIT_TIME, hg, hgCommit, hgRepo, hgTag, needs } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

async function naming(folder) {
  const { version, tag, previousTag, commit } = await (await openCheckout(folder)).version();
  return [version, tag, previousTag, commit.revision];
}

describe(...needs("hg", "an hg project"), () => {
  it("is named by its tag or revision, looking through the commit that made the tag", async () => {
    const repo = hgRepo({ "a.lua": "" });
    expect(await naming(repo)).toEqual(["r0", undefined, undefined, "0"]);
    hgTag(repo, "v1");
    expect(await naming(repo)).toEqual(["v1", "v1", undefined, "1"]);
    hgCommit(repo, { "a.lua": "1" });
    expect(await naming(repo)).toEqual(["r2", undefined, "v1", "2"]);
    hgTag(repo, "v2");
    hg(repo, "update", "v2");
    expect(await naming(repo)).toEqual(["v2", "v2", "v1", "2"]);
  });

  it("does not look through a commit that changes code beside .hgtags", async () => {
    const repo = hgRepo({ "a.lua": "" }, { tag: "v1" });
    hgCommit(repo, { "a.lua": "1", ".hgtags": `${readFileSync(join(repo, ".hgtags"), "utf8")}\n` });
    expect(await naming(repo)).toEqual(["r2", undefined, "v1", "2"]);
  });

  it("keeps to a subfolder", async () => {
    const repo = hgRepo({ "A/é.lua": "", "é.lua": "" }, { tag: "it's", message: "Add both" });
    hgCommit(repo, { "A/b.lua": "" }, "Inside");
    hgCommit(repo, { "é.lua": "1" }, "Outside");
    writeFiles(repo, { "A/New/n é.lua": "", "outside.lua": "" });
    const checkout = await openCheckout(join(repo, "A"));
    const hash = hg(repo, "log", "--rev=0", "--template={node}");
    expect(await checkout.untrackedPaths()).toEqual(new Set(["New/n é.lua"]));
    expect(await checkout.messagesSince(await checkout.version())).toEqual(["Inside"]);
    expect(Object.fromEntries(await checkout.lastCommits(["é.lua", "absent.lua"]))).toEqual({
      "é.lua": {
        revision: "0",
        hash,
        abbreviatedHash: hash.slice(0, 12),
        author: "Test Author <author@example.invalid>",
        timestamp: FIRST_COMMIT_TIME,
      },
    });
    expect(await openCheckout(join(repo, "A/New"))).toBeUndefined();
  });

  it("has no checkout before the first commit", async () => {
    const repo = scratch();
    hg(repo, "init");
    expect(await openCheckout(repo)).toBeUndefined();
  });
});
