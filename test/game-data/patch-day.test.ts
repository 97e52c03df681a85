import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { flavourNamed } from "../../src/addon/flavours.js";
import { readGameData } from "../../src/game-data/file.js";
import { gameDataOf } from "../../src/game-data/names.js";
import { updateGameData } from "../../src/game-data/update.js";
import { toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { commit, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";
import { apiFiles, blizzard } from "./invented-game.js";

/** What release f68b6d2 wrote for an invented retail 12.1.0 that has Boil, and has lost Steep. Never regenerate it. */
const FORMAT_1 = join(import.meta.dirname, "../../fixtures/game-data-v1.json.gz");
const uiFiles = (version, code = "") => ({ ...blizzard("Tea", { "Tea.lua": code }), "version.txt": `${version}.1000` });
const namesIn = (file, flavour = "retail") => gameDataOf(readGameData(file)).namesFor(flavourNamed(flavour));

async function update({ api, ...options }, output = join(scratch(), "data.json.gz")) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  return { ...(await updateGameData({ api: scratch(api), ...options, output, onWarning })), warnings };
}

describe("wowless' products", () => {
  it("are read by their build numbers, and each that is skipped is named", async () => {
    const products = {
      wow: "12.1.5",
      wowf: "1.60.1",
      wowx: "12.0.0",
      wow_new: "3.90.0",
      wowt: "12.1.5",
      wowxptr: "12.2.0",
      wow_beta: "13.0.0",
      wow_classic_ptr: "5.5.4",
    };
    const api = Object.assign(
      {},
      ...Object.entries(products).map(([product, version]) => apiFiles({ product, version })),
    );
    api["data/products/wow_bare/build.yaml"] = "build: '1000'\ntocversion: 20506\nversion: 2.5.6\n";
    const { stdout } = await addonsmith(["game-data", "--api", scratch(api), "-o", join(scratch(), "data")]);
    expect(
      stdout
        .split("\n")
        .map((line) => line.replace(/: \d+ globals.*|^Wrote.*/, ""))
        .filter(Boolean),
    ).toEqual([
      "retail 12.1.5.1000",
      "forever 1.60.1.1000",
      "retail's test realm 13.0.0.1000",
      "Skipped wowx 12.0.0.1000: wow is the live build of Retail.",
      "Skipped wow_new 3.90.0.1000: Interface 39000 is of no game that this addonsmith knows.",
      "Skipped wow_bare 2.5.6.1000: it lists no functions.",
      "Skipped wowxptr 12.2.0.1000: the test realm wow_beta has 13.0.0.",
      "Skipped wowt 12.1.5.1000: this test realm is not ahead of 12.1.5.",
      "Skipped wow_classic_ptr 5.5.4.1000: it is a test realm, and Mists Classic has no live build.",
    ]);
  });

  it("get the UI's branches by default, where those exist", async () => {
    const [forever, titan] = [
      { product: "wowf", version: "1.60.1" },
      { product: "wow_classic_titan", version: "3.80.2" },
    ];
    const ui = gitRepo({});
    for (const [branch, version] of [
      ["live", "12.1.5"],
      ["forever", "1.60.1"],
      ["ptr", "12.2.0"],
    ]) {
      commit(ui, uiFiles(version));
      git(ui, "branch", branch);
    }
    const copies = {
      "wowless/wowless": gitRepo(
        Object.assign({}, ...[{}, forever, titan, { product: "wowt", version: "12.2.0" }].map(apiFiles)),
      ),
      "Gethe/wow-ui-source": ui,
      "Ketho/BlizzardInterfaceResources": gitRepo({ "README.md": "" }),
    };
    // git reads the copies in place of the public repositories, and may use nothing but files.
    const env = { ADDONSMITH_CACHE: scratch(), GIT_ALLOW_PROTOCOL: "file", GIT_CONFIG_COUNT: "3" };
    for (const [at, [name, copy]] of Object.entries(copies).entries()) {
      env[`GIT_CONFIG_KEY_${at}`] = `url.${fileUrl(copy)}.insteadOf`;
      env[`GIT_CONFIG_VALUE_${at}`] = `https://github.com/${name}`;
    }
    const { clients, testRealms } = JSON.parse((await addonsmith(["game-data", "--json"], { env })).stdout);
    expect([...clients, ...testRealms].map(({ flavour, wholeUi }) => `${flavour} ${wholeUi}`)).toEqual([
      "retail true",
      "forever true",
      "titan false",
      "retail true",
    ]);
  });
});

describe("a test realm", () => {
  const api = {
    ...apiFiles({ functions: ["Boil", "Steep", "Stir"], events: ["PLAYER_LOGIN", "LID_OFF"] }),
    ...apiFiles({ product: "wowt", version: "12.2.0", functions: ["Boil", "C_Tea.Steep"] }),
  };
  const ui = [`retail=${scratch(uiFiles("12.1.5", "function Tea_Show() end"))}`];
  const verdicts = ({ next }) => ["Steep", "Stir", "Tea_Show"].map(next.global).join(" ");

  it("shows what it lacks, and changes nothing for the live client", async () => {
    const { file } = await update({ api, ui, testUi: [`retail=${scratch(uiFiles("12.2.0", "Stir = Boil"))}`] });
    const names = namesIn(file);
    expect([verdicts(names), names.next.event("LID_OFF")]).toEqual(["absent present absent", "absent"]);
    expect([names.global("Steep"), names.global("C_Tea.Steep")]).toEqual(["present", "unknown"]);
    expect(names.next.replacement("Steep").name).toBe("C_Tea.Steep");
  });

  it("shows only what its API drops, without its UI", async () => {
    const older = [scratch(apiFiles({ version: "11.0.0", functions: ["Tea_Show"] }))];
    expect(verdicts(namesIn((await update({ api, ui, older })).file))).toBe("absent absent unknown");
  });
});

describe("when the UI is of another patch than the API", () => {
  const era = (functions) => apiFiles({ product: "wow_classic_era", version: "1.15.9", functions });
  const sources = (version, classic) => ({
    api: { ...apiFiles({ version, functions: [`Boil${version.length}`, "C_Tea.Steep"] }), ...era(classic) },
    ui: [`retail=${scratch(uiFiles("12.1.5"))}`, `classic=${scratch(uiFiles("1.15.9"))}`],
  });

  it("that client keeps its last consistent data, while the others move on", async () => {
    const { file } = await update(sources("12.1.5", ["Steep"]));
    for (const _run of [1, 2]) {
      const { clients, warnings } = await update(sources("12.10.0", ["Steep", "Whisk"]), file);
      expect(clients.map(({ build, kept }) => `${build} ${kept}`)).toEqual(["12.1.5.1000 true", "1.15.9.1000 false"]);
      expect(warnings).toEqual([
        expect.stringMatching(/^retail: the UI is that of 12.1.5.*data of 12.1.5.1000 is kept/),
      ]);
      const names = namesIn(file);
      expect(["Boil6", "Boil7", "Steep"].map(names.global)).toEqual(["present", "unknown", "absent"]);
      expect([names.replacement("Steep").name, namesIn(file, "classic").global("Whisk")]).toEqual([
        "C_Tea.Steep",
        "present",
      ]);
    }
  });

  it("earlier data is not kept if it was no better", async () => {
    const { file } = await update(sources("12.2.0", ["Steep"]));
    expect((await update(sources("12.3.0", ["Steep"]), file)).clients[0]).toMatchObject({
      build: "12.3.0.1000",
      kept: false,
    });
  });

  it("data of format 1 is kept too", async () => {
    const file = join(scratch(), "data");
    copyFileSync(FORMAT_1, file);
    await update(sources("12.2.0", ["Whisk"]), file);
    const names = namesIn(file);
    expect([names.build, names.global("Steep"), names.surelyUnknown("Biol")]).toEqual(["12.1.0.1000", "absent", false]);
  });
});

describe("game data of format 1", () => {
  const code =
    'function A_Later() Steep() Biol() C_Tea.Puor() TeaFrame:SetPiont() TeaFrame:RegisterEvent("LID_NO") end';
  const addon = () =>
    join(scratch({ "A/A.toc": toc("A.lua").replace(/Interface: \d+/, "Interface: 120100"), "A/A.lua": code }), "A");

  it.each([
    ["named", () => ({ ADDONSMITH_GAME_DATA: FORMAT_1 })],
    ["cached", () => ({ ADDONSMITH_CACHE: scratch({ "game-data-v1.json.gz": readFileSync(FORMAT_1) }) })],
  ])("works as it did if it is %s, without the newer rules", async (_, env) => {
    const { stdout } = await addonsmith(["check", addon(), "--json"], { env: env() });
    expect(JSON.parse(stdout).findings).toMatchObject([{ code: "api-missing", message: "this client has no Steep" }]);
  });
});

it("check says when the game data is older than the TOC, and --strict still passes", async () => {
  const env = { ADDONSMITH_GAME_DATA: FORMAT_1 };
  const check = (number, ...flags) => {
    const addon = join(scratch({ "A/A.toc": `## Interface: ${number}\nA.lua\n`, "A/A.lua": "local _ = 1" }), "A");
    return addonsmith(["check", addon, "--strict", ...flags], { env });
  };
  expect(await check(120200)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("12.1.0.1000, older than the TOC's 12.2.0"),
  });
  expect(JSON.parse((await check(120100, "--json")).stdout).outdatedGameData).toEqual([]);
  expect((await check(120100, "--next")).stderr).toContain("--next needs game data of a newer format");
});
