import { execFileSync } from "node:child_process";
import { join } from "node:path";
import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import { findRepository, openCheckout } from "../../src/project/vcs/open.js";
import { commit, FIRST_COMMIT_TIME, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch, writeFiles } from "../support/scratch.js";

afterEach(() => {
  vi.unstubAllEnvs();
});

async function versionOf(folder) {
  return (await openCheckout(folder)).version();
}

/** One commit for each item, tagged with it unless it is empty. */
function tagged(...tags) {
  const repo = gitRepo({ "a.lua": "" }, { tag: tags[0] });
  for (const tag of tags.slice(1)) {
    commit(repo, {});
    if (tag) git(repo, "tag", tag);
  }
  return repo;
}

describe("version", () => {
  it.each([
    [[""], "HASH", undefined, undefined],
    [["v1"], "v1", "v1", undefined],
    [["v1", "", ""], "v1-2-gHASH", undefined, "v1"],
    [["v1", "v2-ALPHA", ""], "v1-2-gHASH", undefined, "v1"],
    [["v1-alpha", ""], "v1-alpha-1-gHASH", undefined, undefined],
    [["v1", "v2-Beta", "v2-alpha", "v2"], "v2", "v2", "v1"],
    [["v1", "v2-beta", "v2-alpha", "v2-beta2"], "v2-beta2", "v2-beta2", "v2-beta"],
  ])("of %j is %s", async (tags, version, tag, previousTag) => {
    const repo = tagged(...tags);
    const hash = git(repo, "rev-parse", "HEAD");
    const timestamp = FIRST_COMMIT_TIME + 3600 * (tags.length - 1);
    expect(await versionOf(repo)).toEqual({
      version: version.replace("HASH", hash.slice(0, 7)),
      tag,
      previousTag,
      commit: { hash, abbreviatedHash: hash.slice(0, 7), author: "Test Author", timestamp, revision: `${tags.length}` },
      shallow: false,
    });
  });

  it("prefers the workflow's tag, then an annotated one, then the highest", async () => {
    const repo = tagged("v1.9");
    git(repo, "tag", "v1.10");
    expect((await versionOf(repo)).tag).toBe("v1.10");
    git(repo, "tag", "--annotate", "--message=Tag", "v0");
    expect((await versionOf(repo)).tag).toBe("v0");
    vi.stubEnv("GITHUB_REF", "refs/tags/v1.9");
    vi.stubEnv("GITHUB_REF_NAME", "v1.9");
    expect((await versionOf(repo)).tag).toBe("v1.9");
  });

  it.each([
    [{ origin: "https://github.com/o/A.git", a: "https://github.com/x/y" }, "o/A"],
    [{ upstream: "git@github.com:o/A.b" }, "o/A.b"],
    [{ origin: "https://github.com.example.invalid/o/A" }, undefined],
    [{ origin: "https://token@github.com/o/A" }, "o/A"],
    [{ origin: "ssh://git@github.com/o/A" }, "o/A"],
  ])("reads the remotes %j", async (remotes, expected) => {
    const repo = tagged("v1");
    for (const [name, url] of Object.entries(remotes)) git(repo, "remote", "add", name, url);
    expect((await versionOf(repo)).githubRepository).toBe(expected);
  });

  it("says when a clone is shallow", async () => {
    const clone = scratch();
    git(clone, "clone", "--depth=1", fileUrl(tagged("v1", "v2")), ".");
    expect(await versionOf(clone)).toMatchObject({ shallow: true, tag: "v2", previousTag: undefined });
  });

  it("is not misled by files named like revisions, or by display settings", async () => {
    const repo = gitRepo({ HEAD: "", v1: "" }, { tag: "v1" });
    commit(repo, { v1: "changed" }, "Café");
    const settings = {
      "column.ui": "always",
      "color.ui": "always",
      "i18n.logOutputEncoding": "latin1",
      "log.decorate": "full",
    };
    for (const setting of Object.entries(settings)) git(repo, "config", ...setting);
    const checkout = await openCheckout(repo);
    expect(await checkout.messagesSince(await checkout.version())).toEqual(["Caf\xC3\xA9\n"]);
    expect((await checkout.lastCommits(["HEAD"])).get("HEAD").revision).toBe("1");
  });
});

describe("where the project is", () => {
  it("has no checkout without a repository, a commit, or anything committed in the folder", async () => {
    const empty = scratch();
    expect([findRepository(empty), await openCheckout(empty)]).toEqual([undefined, undefined]);
    git(empty, "init");
    expect(await openCheckout(empty)).toBeUndefined();
    expect(await openCheckout(join(writeFiles(tagged("v1"), { "New/a.lua": "" }), "New"))).toBeUndefined();
  });

  it("works in a worktree", async () => {
    const worktree = join(scratch(), "tree");
    git(tagged("v1", "v2"), "worktree", "add", worktree, "v1");
    expect(findRepository(join(worktree, "deeper"))).toEqual({ top: worktree, kind: "git" });
    expect((await versionOf(worktree)).version).toBe("v1");
  });

  it("keeps to a subfolder", async () => {
    const repo = gitRepo({ "A/a.lua": "", "a.lua": "" }, { message: "Add both" });
    commit(repo, { "a.lua": "changed" }, "Change the other");
    writeFiles(repo, { "A/new.lua": "", "outside.lua": "" });
    const checkout = await openCheckout(join(repo, "A"));
    expect(await checkout.untrackedPaths()).toEqual(new Set(["new.lua"]));
    expect(await checkout.messagesSince(await checkout.version())).toEqual(["Add both\n"]);
    expect((await checkout.lastCommits(["a.lua"])).get("a.lua").revision).toBe("1");
  });

  it("reports a repository that git cannot read", async () => {
    const folder = scratch({ ".git": "gitdir: absent\n" });
    await expect(openCheckout(folder)).rejects.toMatchObject({
      file: folder,
      message: expect.stringMatching(/not a git repo/),
    });
  });

  it("lists untracked and ignored paths as they are spelled", async () => {
    const repo = gitRepo({ ".gitignore": "*.log" });
    writeFiles(repo, { "é.bin": "", "a[1] b.bin": "", "x.log": "", "New/a.lua": "" });
    expect(await (await openCheckout(repo)).untrackedPaths()).toEqual(
      new Set(["é.bin", "a[1] b.bin", "x.log", "New/"]),
    );
  });
});

describe("file history", () => {
  it("takes names literally, and a submodule's files from the submodule", async () => {
    const inner = gitRepo({ "In.lua": "" });
    const repo = gitRepo({ "a[1].lua": "", "é b.lua": "", M: "" });
    git(repo, "-c", "protocol.file.allow=always", "submodule", "add", inner, "Libs/In");
    commit(repo, { "a1.lua": "" });
    const checkout = await openCheckout(repo);
    const commits = await checkout.lastCommits(["a[1].lua", "a1.lua", "é b.lua", "M", "Libs/In/In.lua", "absent.lua"]);
    const revisions = Object.fromEntries(Array.from(commits, ([path, { revision }]) => [path, revision]));
    expect(revisions).toEqual({ "a[1].lua": "1", "a1.lua": "2", "é b.lua": "1", M: "1", "Libs/In/In.lua": "1" });
    expect(commits.get("Libs/In/In.lua").hash).toBe(git(inner, "rev-parse", "HEAD"));
    expect(await checkout.submodulePaths()).toEqual(["Libs/In"]);
  });

  /** Each commit names its parents by how far back they are, and gives the contents of the files (null: absent). */
  function importHistory(commits) {
    const repo = scratch();
    git(repo, "init", "--initial-branch=main");
    const stream = commits.map(({ back, time, contents }, index) => {
      const parents = [...new Set(back.map((distance) => index + 1 - distance))].filter((mark) => mark > 0);
      return [
        `reset refs/heads/main\ncommit refs/heads/main\nmark :${index + 1}`,
        `committer T <t@example.invalid> ${FIRST_COMMIT_TIME + time} +0000\ndata <<END\n${index}\nEND`,
        ...parents.map((mark, position) => `${position === 0 ? "from" : "merge"} :${mark}`),
        "deleteall",
        ...contents.flatMap((text, file) => (text === null ? [] : `M 644 inline d/${file}\ndata <<END\n${text}\nEND`)),
        "",
      ].join("\n");
    });
    execFileSync("git", ["fast-import", "--quiet", "--force"], { cwd: repo, input: stream.join("\n") });
    return repo;
  }

  async function expectAgreementWithGit(repo, paths) {
    const commits = await (await openCheckout(repo)).lastCommits(paths);
    for (const path of paths) {
      const hash = git(repo, "log", "-1", "--format=%H", "--", path);
      expect(commits.get(path)?.hash ?? "").toBe(hash);
      if (hash) expect(commits.get(path).revision).toBe(git(repo, "rev-list", "--count", hash));
    }
  }

  it("agrees with `git log` through merges, deletions and wrong clocks", async () => {
    const anyCommit = fc.record({
      back: fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1, maxLength: 3 }),
      time: fc.nat(50),
      contents: fc.array(fc.constantFrom("x", "x", "x", "y", null), { minLength: 3, maxLength: 3 }),
    });
    const histories = fc.array(anyCommit, { minLength: 6, maxLength: 16 });
    const agrees = (commits) => expectAgreementWithGit(importHistory(commits), ["d/0", "d/1", "d/2"]);
    await fc.assert(fc.asyncProperty(histories, agrees), { numRuns: 30 });
  });

  it("reaches far back, for more files than fit a command line", async () => {
    const commits = Array.from({ length: 1400 }, (_, time) => ({
      back: [1],
      time,
      contents: ["x", Math.min(time, 600), time],
    }));
    const repo = importHistory(commits);
    await expectAgreementWithGit(repo, ["d/0", "d/1", "d/2"]);
    const absent = Array.from({ length: 3000 }, (_, index) => `absent/${index}.lua`);
    const found = await (await openCheckout(repo)).lastCommits(["d/1", ...absent]);
    expect(Array.from(found, ([path, { revision }]) => [path, revision])).toEqual([["d/1", "601"]]);
  });
});
