import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readFileSync, renameSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it, vi } from "vitest";
import { addonsmith, bin } from "../support/cli.js";
import { isWindows, needsPosix } from "../support/platform.js";
import { commit, fileUrl, gitRepo, needs, svnRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { built, external, lines, locate, taggedAddon, watchClients } from "./support.js";

const emptyCache = () => ({ ADDONSMITH_CACHE: scratch() });
const addonWith = (...externals) => taggedAddon({ ".pkgmeta": lines("externals:", ...externals) });
const librariesOf = ({ files }) =>
  Object.fromEntries(
    Object.entries(files).flatMap(([path, text]) => (path.startsWith("Addon/Libs/") ? [[path.slice(11), text]] : [])),
  );

it("filters a library by both ignore lists, with its own version", async () => {
  const alpha = lines("--@alpha@", "a()", "--@end-alpha@", '--@localization(locale="deDE")@');
  const library = gitRepo(
    {
      ".pkgmeta": lines("ignore:", "  - src/tests", "  - L.lua", "plain-copy:", "  - src/raw.lua"),
      "src/L.lua": lines("-- @project-version@ @file-author@", "--@debug@", "d()", "--@end-debug@") + alpha,
      "src/L.xml": '<Ui><!--@no-lib-strip@--><Script file="Other.lua"/><!--@end-no-lib-strip@--></Ui>',
      "src/raw.lua": "-- @project-version@",
      "src/README.md": "",
      "src/tests/t.lua": "",
      "outside.lua": "",
    },
    { tag: "r7" },
  );
  const pkgmeta = lines("ignore:", '  - "*.md"', "externals:", external("Libs/L", library, { path: "src" }));
  expect(librariesOf(await built(taggedAddon({ ".pkgmeta": pkgmeta, "Libs/L/mine.txt": "" })))).toEqual({
    "L/L.lua": lines("-- r7 Test Author", "--[==[@debug@", "d()", "--@end-debug@]==]") + alpha,
    "L/L.xml": '<Ui><!--@no-lib-strip@<Script file="Other.lua"/>@end-no-lib-strip@--></Ui>',
    "L/mine.txt": "",
    "L/raw.lua": "-- @project-version@",
  });
});

it(...needs("svn", "checks out once for the folders of one svn repository, and not again"), async ({ skip }) => {
  skip(isWindows);
  const { url } = svnRepo({ "A/a.lua": "-- a", "B/b.lua": "-- b", "C/c.lua": "-- c" });
  const cwd = addonWith(...["A", "B"].map((name) => external(`Libs/${name}`, `${url}/trunk/${name}`, { type: "svn" })));
  const clients = watchClients();
  const env = { ...clients.env, ...emptyCache() };
  const expected = { "A/a.lua": "-- a", "B/b.lua": "-- b" };
  expect([await built(cwd, [], env), await built(cwd, [], env)].map(librariesOf)).toEqual([expected, expected]);
  expect(clients.commands().match(/^svn .* checkout /gm)).toHaveLength(1);
});

it("builds from the cache when the server is gone: always for a tag, else with --offline", async () => {
  const library = gitRepo({ "L.lua": "-- 1" }, { tag: "v1" });
  const [pinned, following] = [
    addonWith(external("Libs/L", library, { tag: "v1" })),
    addonWith(external("Libs/L", library)),
  ];
  const env = emptyCache();
  expect((await addonsmith(["-d", "--offline"], { cwd: pinned, env })).stderr).toContain("not in the cache");
  for (const cwd of [pinned, following]) await built(cwd, [], env);
  renameSync(library, join(scratch(), "gone"));
  expect(librariesOf(await built(pinned, [], env))).toEqual({ "L/L.lua": "-- 1" });
  expect((await addonsmith(["-d"], { cwd: following, env })).stderr).toContain("build with --offline");
  expect(librariesOf(await built(following, ["--offline"], env))).toEqual({ "L/L.lua": "-- 1" });
});

/** Settings under which git runs the script as each clone ends, before addonsmith hears of it. */
function afterClone(...script) {
  const hooks = scratch({ "post-checkout": lines("#!/bin/sh", ...script) });
  chmodSync(join(hooks, "post-checkout"), 0o755);
  return { GIT_CONFIG_COUNT: "1", GIT_CONFIG_KEY_0: "core.hooksPath", GIT_CONFIG_VALUE_0: hooks };
}

it(...needsPosix("lets two builds fetch one library into one cache at the same moment"), async () => {
  const item = external("Libs/L", gitRepo({ "L.lua": "-- 1" }));
  const [arrivals, cache] = [scratch(), emptyCache()];
  const meeting = afterClone(
    `touch '${arrivals}'/$$`,
    `until [ $(ls '${arrivals}' | wc -l) -ge 2 ]; do sleep 0.05 || exit; [ -d '${arrivals}' ] || exit; done`,
  );
  const [one, two] = [addonWith(item), addonWith(item)];
  const results = await Promise.all([one, two].map((cwd) => built(cwd, [], { ...cache, ...meeting })));
  results.push(await built(one, ["--offline"], cache));
  expect(results.map(librariesOf)).toEqual(Array(3).fill({ "L/L.lua": "-- 1" }));
});

it(...needsPosix("keeps the earlier zip and the cache through a kill during a fetch"), async () => {
  const library = gitRepo({ "L.lua": "-- 1" });
  const [cwd, cache] = [addonWith(external("Libs/L", library)), emptyCache()];
  const [zip] = (await built(cwd, [], cache)).zips;
  const earlier = readFileSync(zip.path);
  commit(library, { "L.lua": "-- 2" });

  const cloned = join(scratch(), "cloned");
  const env = { ...process.env, ...cache, ...afterClone(`touch '${cloned}'`, "sleep 60") };
  const child = spawn(process.execPath, [bin, "-d"], { cwd, env, detached: true, stdio: "ignore" });
  await vi.waitUntil(() => existsSync(cloned), 30_000);
  process.kill(-child.pid, "SIGKILL");
  await once(child, "exit");

  expect(readFileSync(zip.path)).toEqual(earlier);
  expect(librariesOf(await built(cwd, ["--offline"], cache))).toEqual({ "L/L.lua": "-- 1" });
  expect(librariesOf(await built(cwd, [], cache))).toEqual({ "L/L.lua": "-- 2" });
});

it.skipIf(isWindows).each([
  ["--upload-pack=never", {}],
  ["./library", { tag: "--never" }],
  ["./library", { type: "hg", commit: "--never" }],
  ["./library/trunk", { type: "svn", branch: "--never" }],
])("never hands %s %j to a client", async (url, keys) => {
  const clients = watchClients();
  const cwd = addonWith(external("Libs/L", url, keys));
  const { status, stderr } = await addonsmith(["-d"], { cwd, env: clients.env });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/\.pkgmeta:2: error: external Libs\/L: .*dash/s)]);
  expect(clients.commands()).toMatch(/^git /);
  expect(clients.commands()).not.toContain("-never");
});

it("says what to install when a client is missing", async () => {
  const pkgmeta = lines("externals:", external("Libs/L", "./library", { type: "svn" }));
  const cwd = scratch({ ".pkgmeta": pkgmeta, "A.toc": "## Interface: 120105\n## Version: 1\n" });
  const { status, stderr } = await addonsmith(["-d"], { cwd, env: { PATH: scratch() } });
  expect([status, stderr]).toEqual([1, expect.stringMatching(/svn is not installed\n.*apt install subversion/)]);
});

it(...needsPosix("blames a full disk, not the URL"), async () => {
  const folder = scratch({
    git: lines(
      "#!/bin/sh",
      `case "$*" in *" clone "*) echo "fatal: write error: No space left on device" >&2; exit 128;; esac`,
      `exec '${locate("git")}' "$@"`,
    ),
  });
  chmodSync(join(folder, "git"), 0o755);
  const cwd = taggedAddon({ ".pkgmeta": `externals:\n  Libs/X: ${fileUrl(gitRepo({ "x.lua": "" }))}` });
  const { stderr } = await addonsmith(["-d"], { cwd, env: { PATH: folder + delimiter + process.env.PATH } });
  expect(stderr).toMatch(/the disk is full\n.*ADDONSMITH_CACHE/);
});
