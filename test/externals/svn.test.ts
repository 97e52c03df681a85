import { rmSync } from "node:fs";
import { describe, expect, it, vi } from "vitest";
import { fetchExternals } from "../../src/project/externals/fetch.js";
import { needsPosix } from "../support/platform.js";
import { FIRST_COMMIT_TIME, needs, svn, svnCommit, svnRepo, svnTag } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { entry, fetchOne, filesOf, select, useEmptyCache, watchClient } from "./support.js";

useEmptyCache();

const type = "svn";

/** r2 adds everything, r3 tags it as v1, r4 changes B. */
function suite() {
  const files = { "A/A.lua": "a", "B/B.lua": "b1", "B/In ner@é/I.lua": "i", "Unwanted/U.lua": "u" };
  const repository = svnRepo(files, { tag: "v1" });
  svnCommit(repository, { "B/B.lua": "b2" });
  return repository;
}

describe(...needs("svn", "svn externals"), () => {
  it(...needsPosix("checks a repository out once, and gives each folder its own values"), async () => {
    const { url } = suite();
    const calls = watchClient("svn");
    const entries = [
      entry(`${url}/trunk/A`, { type }),
      entry(`${url}/trunk/B`, { type }),
      entry(`${url}/trunk/B/In ner@é`, { type }),
      entry(`${url}/trunk/B`, { type, ...select("tag", "v1") }),
    ];
    const fetched = await fetchExternals(entries, { offline: false });
    expect(fetched.map(filesOf)).toEqual([
      { "A.lua": "a" },
      { "B.lua": "b2", "In ner@é/I.lua": "i" },
      { "I.lua": "i" },
      { "B.lua": "b1", "In ner@é/I.lua": "i" },
    ]);
    const versions = await Promise.all(fetched.map(({ history }) => history.version()));
    expect(versions.map(({ version, commit }) => `${version} ${commit.revision}`)).toEqual([
      "v1 3",
      "r4 4",
      "v1 3",
      "v1 2",
    ]);
    expect((await fetched[1].history.lastCommits(["In ner@é/I.lua"])).get("In ner@é/I.lua")).toEqual({
      revision: "2",
      author: "author",
      timestamp: FIRST_COMMIT_TIME,
      hash: "042dc4512fa3d391c5170cf3aa61e6a638f84342",
      abbreviatedHash: "042dc45",
    });
    await fetchExternals(entries, { offline: false });
    expect([calls("checkout").length, calls("update").length]).toEqual([1, 1]);
  });

  it("follows the trunk and `latest`, and keeps a tag without the server", async () => {
    const repository = suite();
    const entries = [{}, select("tag", "latest"), select("tag", "v1")].map((selector) =>
      entry(`${repository.url}/trunk/B`, { type, ...selector }),
    );
    const texts = async (some) =>
      (await fetchExternals(some, { offline: false })).map((each) => filesOf(each)["B.lua"]);
    expect(await texts(entries)).toEqual(["b2", "b1", "b1"]);
    svnTag(repository, "v2");
    svnCommit(repository, { "B/B.lua": "b3" });
    expect(await texts(entries)).toEqual(["b3", "b2", "b1"]);
    rmSync(repository.store, { recursive: true });
    expect(await texts(entries.slice(2))).toEqual(["b1"]);
    await expect(texts(entries)).rejects.toThrow(/cannot fetch/);
  });

  it("takes the trunk, with a warning, when `latest` finds no tag", async () => {
    const onWarning = vi.fn();
    const { store } = svnRepo({ "a.lua": "a" });
    expect(filesOf(await fetchOne(`${store}/trunk`, { type, ...select("tag", "latest") }, { onWarning }))).toEqual({
      "a.lua": "a",
    });
    expect(onWarning).toHaveBeenCalledOnce();
  });

  it("tells repositories in one folder apart", async () => {
    const entries = ["1", "2"].map((text) => entry(svnRepo({ "a.lua": text }).url, { type }));
    const fetched = await fetchExternals(entries, { offline: false });
    expect(fetched.map(filesOf)).toEqual([{ "trunk/a.lua": "1" }, { "trunk/a.lua": "2" }]);
  });

  it("brings in svn:externals, and notices when only they change", async () => {
    const inner = svnRepo({ "In.lua": "1" });
    const outer = suite();
    svn(outer.trunk, "propset", "svn:externals", `${inner.url}/trunk libs/In`, "A");
    svnCommit(outer, {});
    const entries = ["A", "B"].map((name) => entry(`${outer.url}/trunk/${name}`, { type }));
    const [first] = await fetchExternals(entries, { offline: false });
    expect((await first.history.lastCommits(["libs/In/In.lua"])).get("libs/In/In.lua").revision).toBe("2");
    svnCommit(inner, { "In.lua": "2" });
    expect(filesOf((await fetchExternals(entries, { offline: false }))[0])).toEqual({
      "A.lua": "a",
      "libs/In/In.lua": "2",
    });
  });

  it.each([
    ["trunk/Absent", {}, 'has no folder "trunk/Absent"'],
    ["trunk/Absent/Deeper", {}, 'has no folder "trunk/Absent/Deeper"'],
    ["trunk/B/B.lua", {}, 'has no folder "trunk/B/B.lua"'],
    ["trunk/B", select("tag", "v9"), 'has no folder "tags/v9/B"'],
  ])("blames the right entry for %s %j", async (path, selector, message) => {
    const { url } = suite();
    const entries = [entry(`${url}/trunk/A`, { type }), entry(`${url}/${path}`, { type, line: 9, ...selector })];
    await expect(fetchExternals(entries, { offline: false })).rejects.toMatchObject({
      line: 9,
      message: expect.stringContaining(message),
    });
  });

  it("does not blame a cached folder for a missing one", async () => {
    const { url } = suite();
    const entries = [entry(`${url}/trunk/A`, { type }), entry(`${url}/trunk/Absent`, { type, line: 9 })];
    await fetchExternals(entries.slice(0, 1), { offline: false });
    await expect(fetchExternals(entries, { offline: false })).rejects.toMatchObject({ line: 9 });
  });

  it(...needsPosix("tries a folder that is no repository once"), async () => {
    const calls = watchClient("svn");
    await expect(fetchOne(scratch(), { type })).rejects.toThrow(/cannot fetch file:.*svn: /);
    expect(calls("info")).toHaveLength(1);
  });
});
