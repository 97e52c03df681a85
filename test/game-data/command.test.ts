import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { commit, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { apiFiles, inventedGame } from "./invented-game.js";

// Every run names --api, which turns the public sources off.
const UI = {
  "Interface/AddOns/Blizzard_Tea/Blizzard_Tea.toc": "Tea.lua\n",
  "Interface/AddOns/Blizzard_Tea/Tea.lua": "",
};
const list = (name) => ({ "Resources/GlobalAPI.lua": `local GlobalAPI = {\n\t"${name}",\n}\n` });
const addon = (code) => join(scratch({ "A/A.toc": toc("A.lua"), "A/A.lua": `function A_Later()\n${code}\nend` }), "A");

async function missingIn(code, env) {
  const { stdout } = await addonsmith(["check", addon(code), "--json"], { env });
  const missing = JSON.parse(stdout).findings.filter(({ code }) => code === "api-missing");
  return missing.map(({ message }) => message.split(" ").at(-1));
}

describe("game-data", () => {
  it("fetches repositories into the cache, where check finds the names", async () => {
    const api = gitRepo(apiFiles());
    // A submodule that cannot be fetched, and need not be.
    writeFileSync(join(api, ".gitmodules"), '[submodule "big"]\npath = big\nurl = ./nowhere\n');
    git(api, "add", ".gitmodules");
    git(api, "update-index", "--add", "--cacheinfo", `160000,${git(api, "rev-parse", "HEAD")},big`);
    git(api, "commit", "--quiet", "--message", "Add a submodule");
    const history = gitRepo({});
    const tags = {
      "10.0.0": "Skipped",
      "10.2.7": "Ten",
      "11.0.0": "A11",
      "12.0.0": "B12",
      "12.0.7": "C12",
      "12.2.0": "Future",
    };
    for (const [tag, name] of Object.entries(tags)) {
      commit(history, list(name));
      git(history, "tag", tag);
    }
    const env = { ADDONSMITH_CACHE: scratch() };
    const code = Object.values(tags)
      .map((name) => `${name}()`)
      .join("\n");
    expect(await missingIn(code, env)).toEqual([]);

    const sources = ["--api", fileUrl(api), "--ui", `retail=${gitRepo(UI)}#main`, "--history", history];
    const { status, stdout } = await addonsmith(["game-data", ...sources, "--json"], { env });
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      format: 2,
      clients: [{ flavour: "retail", build: "12.1.5.1000", wholeUi: true, olderBuilds: 4 }],
    });
    expect(await missingIn(code, env)).toEqual(["Ten", "A11", "B12", "C12"]);
  });

  it("writes one file from folders, and keeps it when a later run fails", async () => {
    const file = join(scratch(), "data.json.gz");
    const args = ["game-data", "--api", scratch(apiFiles()), "--ui", `mainline=${scratch(UI)}`, "-o", file];
    expect((await addonsmith([...args, "--older", `retail=${scratch(list("Steep"))}`])).stdout).toContain(
      "retail 12.1.5.1000",
    );
    const failed = await addonsmith([...args, "--older", `retail=${gitRepo({})}#nope`]);
    expect([failed.status, failed.stderr]).toEqual([1, expect.stringContaining('no tag or branch "nope"')]);
    expect(await missingIn("Steep()", { ADDONSMITH_GAME_DATA: file })).toEqual(["Steep"]);
  });

  it("does not replace a file that is not game data", async () => {
    const file = join(scratch({ "notes.txt": "mine" }), "notes.txt");
    const { status, stderr } = await addonsmith(["game-data", "--api", scratch(apiFiles()), "-o", file]);
    expect([status, readFileSync(file, "utf8")]).toEqual([1, "mine"]);
    expect(stderr).toContain("is not game data");
  });

  it.each([
    [["--ui", "retial=."], 2, 'Did you mean "retail"?'],
    [["--ui", "."], 2, "does not say which client"],
    [["--ui", "retail=nowhere"], 1, "no such folder"],
    [["--ui", "retail=."], 1, "not a copy of Blizzard's UI"],
    [["--older", "retail=data"], 1, "not a source of names"],
    [["--api", "data"], 1, "not a copy of wowless"],
  ])("explains %s", async (args, status, message) => {
    const result = await addonsmith(["game-data", "--api", ".", ...args], { cwd: scratch(apiFiles()) });
    expect([result.status, result.stderr]).toEqual([status, expect.stringContaining(message)]);
  });
});

describe("the data file", () => {
  const game = () => readFileSync(inventedGame({ retail: { older: { functions: ["Steep"] } } }));
  const named = (contents) => ({ ADDONSMITH_GAME_DATA: join(scratch({ data: contents }), "data") });

  it("may have been unpacked", async () => {
    expect(await missingIn("Steep()", named(`\uFEFF${gunzipSync(game())}`))).toEqual(["Steep"]);
  });

  it.each([
    ["damaged", () => game().subarray(0, 60)],
    ["from a newer addonsmith", () => '{"kind":"addonsmith-game-data","format":3}'],
  ])("is refused if it is named and %s", async (cause, contents) => {
    const { status, stderr } = await addonsmith(["check", addon("")], { env: named(contents()) });
    expect([status, stderr]).toEqual([1, expect.stringContaining(cause)]);
  });

  it("counts as none if the cached one is damaged", async () => {
    expect(await missingIn("Steep()", { ADDONSMITH_CACHE: scratch({ "game-data-v1.json.gz": "x" }) })).toEqual([]);
  });
});
