import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { cacheFolder } from "../../src/project/externals/cache.js";
import { fetchExternals } from "../../src/project/externals/fetch.js";
import { needsLinks, needsPosix } from "../support/platform.js";
import { commit, FIRST_COMMIT_TIME, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { entry, fetchOne, filesOf, select, useEmptyCache, watchClient } from "./support.js";

useEmptyCache();

function library() {
  const repo = gitRepo({ "Lib.lua": "1", "Sub/Old.lua": "old" }, { tag: "v1" });
  const second = commit(repo, { "Lib.lua": "2" });
  git(repo, "tag", "v2");
  git(repo, "branch", "stable");
  commit(repo, { "Lib.lua": "3" });
  return { repo, url: fileUrl(repo), second };
}

describe("selectors", () => {
  it.each([
    [{}, "3", /^[0-9a-f]{7}$/, "1"],
    [select("tag", "v1"), "1", /^v1$/, "1"],
    [select("branch", "stable"), "2", /^v2$/, "1"],
    [select("commit", "stable"), "2", /^v2$/, "2"],
    [select("tag", "latest"), "2", /^v2$/, "2"],
  ])("%j", async (selector, text, version, revision) => {
    const fetched = await fetchOne(library().url, selector);
    expect(filesOf(fetched)).toEqual({ "Lib.lua": text, "Sub/Old.lua": "old" });
    expect(await fetched.history.version()).toMatchObject({
      version: expect.stringMatching(version),
      commit: { revision },
    });
  });

  it("keeps each file's history for a commit", async () => {
    const { url, second } = library();
    const { history } = await fetchOne(url, select("commit", second.slice(0, 8)));
    const commits = await history.lastCommits(["Lib.lua", "Sub/Old.lua", "Absent.lua"]);
    expect(Object.fromEntries(commits)).toEqual({
      "Lib.lua": expect.objectContaining({ hash: second, revision: "2" }),
      "Sub/Old.lua": expect.objectContaining({ timestamp: FIRST_COMMIT_TIME, revision: "1" }),
    });
  });

  it("warns when `latest` finds no tag", async () => {
    const onWarning = vi.fn();
    const fetched = await fetchOne(gitRepo({ "a.lua": "a" }), select("tag", "latest"), { onWarning });
    expect(filesOf(fetched)).toEqual({ "a.lua": "a" });
    expect(onWarning).toHaveBeenCalledWith(
      expect.objectContaining({ line: 7, message: expect.stringMatching(/no tag/) }),
    );
  });

  it("follows submodules, with their own history", async () => {
    vi.stubEnv("GIT_ALLOW_PROTOCOL", "file");
    const inner = gitRepo({ "In.lua": "in" });
    const outer = gitRepo({ "Out.lua": "out" });
    git(outer, "submodule", "add", fileUrl(inner), "Inner");
    commit(outer, {});
    const fetched = await fetchOne(fileUrl(outer));
    expect(Object.keys(filesOf(fetched)).sort()).toEqual([".gitmodules", "Inner/In.lua", "Out.lua"]);
    const commits = await fetched.history.lastCommits(["Inner/In.lua"]);
    expect(commits.get("Inner/In.lua").hash).toBe(git(inner, "rev-parse", "HEAD"));
  });

  it("reads a relative URL from the pkgmeta's folder", async () => {
    const { repo } = library();
    const fetched = await fetchOne(`../${basename(repo)}`, { file: join(scratch(), ".pkgmeta"), path: "Sub" });
    expect(filesOf(fetched)).toEqual({ "Old.lua": "old" });
  });
});

describe.skipIf(process.platform === "win32")("fetching", () => {
  it(...needsPosix("clones a shared repository once, and not again until it changes"), async () => {
    const { repo, url } = library();
    const calls = watchClient("git");
    const entries = [entry(url), entry(url, { folder: "Libs/Sub", path: "Sub" })];
    const [before] = await fetchExternals(entries, { offline: false });
    await fetchExternals(entries, { offline: false });
    expect(calls("clone")).toHaveLength(1);
    commit(repo, { "Lib.lua": "4" });
    const [after] = await fetchExternals(entries, { offline: false });
    expect([filesOf(before)["Lib.lua"], filesOf(after)["Lib.lua"]]).toEqual(["3", "4"]);
  });

  it("needs neither server nor client for a cached tag or hash, but asks about a branch", async () => {
    const { repo, url, second } = library();
    const pinned = [entry(url, select("tag", "v1")), entry(url, select("commit", second))];
    const moving = [entry(url, select("commit", "stable")), entry(url, select("tag", "stable"))];
    await fetchExternals([...pinned, ...moving], { offline: false });
    rmSync(repo, { recursive: true });
    for (const each of moving) {
      await expect(fetchExternals([each], { offline: false })).rejects.toMatchObject({
        fix: expect.stringMatching(/--offline/),
      });
    }
    vi.stubEnv("PATH", scratch());
    expect((await fetchExternals(pinned, { offline: false })).map((each) => filesOf(each)["Lib.lua"])).toEqual([
      "1",
      "2",
    ]);
    expect(await fetchExternals(moving, { offline: true })).toHaveLength(2);
  });

  it("fails offline for what is not cached, or skips it", async () => {
    const { url } = library();
    await expect(fetchOne(url, {}, { offline: true })).rejects.toThrow("external Libs/Lib: it is not in the cache");
    expect(await fetchOne(url, {}, { offline: true, skipUncached: true })).toBeUndefined();
  });

  it(...needsPosix("tries a bad local URL once"), async () => {
    const calls = watchClient("git");
    await expect(fetchOne(join(scratch(), "absent"))).rejects.toMatchObject({
      name: "InputError",
      file: "/project/.pkgmeta",
      line: 7,
      message: expect.stringMatching(/^external Libs\/Lib: cannot fetch .*absent: git: /),
    });
    expect(calls("ls-remote")).toHaveLength(1);
    expect(readdirSync(cacheFolder())).toEqual([]);
  });

  it.each([
    [select("tag", "v9"), 'no tag or branch "v9"'],
    [select("commit", "abcdef0"), "abcdef0"],
    [{ path: "Absent" }, 'no folder "Absent"'],
    [{ path: "Lib.lua" }, 'no folder "Lib.lua"'],
  ])("explains %j", async (more, message) => {
    await expect(fetchOne(library().url, more)).rejects.toThrow(message);
  });

  it(...needsLinks("refuses a path that leaves by a link"), async () => {
    const repo = gitRepo({ "a.lua": "" });
    symlinkSync(scratch({ "secret.lua": "" }), join(repo, "Out"));
    commit(repo, {});
    await expect(fetchOne(repo, { path: "Out" })).rejects.toThrow("leaves the repository");
  });

  it.each([
    ["git", /Install Git/],
    ["svn", /Install Subversion/],
    ["hg", /Install Mercurial/],
  ])("says what to install without %s", async (type, fix) => {
    vi.stubEnv("PATH", scratch());
    await expect(fetchOne(scratch(), { type })).rejects.toMatchObject({
      message: `external Libs/Lib: ${type} is not installed`,
      fix: expect.stringMatching(fix),
    });
  });

  it("leaves a hook's repository alone", async () => {
    const { url } = library();
    const index = join(scratch(), "index");
    vi.stubEnv("GIT_INDEX_FILE", index);
    vi.stubEnv("GIT_DIR", scratch());
    expect(filesOf(await fetchOne(url))["Lib.lua"]).toBe("3");
    expect(existsSync(index)).toBe(false);
  });
});

describe("over HTTP", () => {
  /** Serves a repository's files, which is enough for a full clone. `statusFor` may give a fault instead. */
  async function serve(repo, statusFor) {
    git(repo, "update-server-info");
    const server = createServer((request, response) => {
      const file = join(repo, ".git", request.url.split("?")[0].replace("/lib.git", ""));
      const status = statusFor(request) ?? (existsSync(file) ? 200 : 404);
      response.writeHead(status, { "www-authenticate": "Basic" }).end(status === 200 ? readFileSync(file) : "");
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close());
    vi.stubEnv("no_proxy", "127.0.0.1");
    return `127.0.0.1:${server.address().port}/lib.git`;
  }

  it("retries a busy server", async () => {
    let faults = 1;
    const address = await serve(library().repo, () => (faults-- > 0 ? 503 : undefined));
    const onProgress = vi.fn();
    expect(filesOf(await fetchOne(`http://${address}`, select("commit", "v1"), { onProgress }))["Lib.lua"]).toBe("1");
    expect(onProgress).toHaveBeenCalledWith(expect.stringMatching(/trying again.*503/));
  });

  it("neither prompts, retries nor shows a token when access is refused", async () => {
    const address = await serve(library().repo, () => 401);
    const onProgress = vi.fn();
    const error = await fetchOne(`http://s3cret@${address}`, {}, { onProgress }).catch((fault) => fault);
    expect(error.message).toContain(`cannot fetch http://${address}`);
    expect(error.message).not.toContain("s3cret");
    expect(onProgress).not.toHaveBeenCalled();
  });

  it("uses credentials, and keeps them out of the cache and the progress", async () => {
    const expected = `Basic ${btoa("me:s3cret")}`;
    const address = await serve(library().repo, ({ headers }) =>
      headers.authorization === expected ? undefined : 401,
    );
    const onProgress = vi.fn();
    await fetchOne(`http://me:s3cret@${address}`, select("commit", "v1"), { onProgress });
    expect(onProgress.mock.calls).toEqual([[`Libs/Lib: fetching (http://${address})`]]);
    expect(JSON.stringify(filesOf({ root: cacheFolder(), path: "" }))).not.toContain("s3cret");
    expect(await fetchOne(`http://me:changed@${address}`, select("commit", "v1"), { offline: true })).toBeDefined();
  });
});
