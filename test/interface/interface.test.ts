import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import iconv from "iconv-lite";
import { beforeEach, describe, expect, it, vi } from "vitest";
import { updatedNumbers } from "../../src/interface/numbers.js";
import { updateInterface } from "../../src/interface/update.js";
import { addonsmith } from "../support/cli.js";
import { needsLinks } from "../support/platform.js";
import { scratch } from "../support/scratch.js";
import { ERROR_PAGE, reply } from "../support/sites.js";
import { startVersionService } from "../support/version-service.js";

let service: Awaited<ReturnType<typeof startVersionService>>;
beforeEach(async () => {
  service = await startVersionService();
  vi.stubEnv("ADDONSMITH_BLIZZARD_URL", service.url);
});

const OLD = "## Interface: 110002\n";
const read = (root, file = "A.toc") => readFileSync(join(root, file), "latin1");

async function updated(contents, options = {}) {
  const path = scratch({ "A.toc": Buffer.from(contents, "latin1") });
  await updateInterface({ path, write: true, ...options });
  return read(path);
}

describe("a TOC", () => {
  it.each([
    ["## Interface: 110002", "## Interface: 120105"],
    ["##interface :\t11508 ,90200,\t50503 ", "##interface :\t11510 ,120105,\t50504 "],
    ["## Interface: 11507, 11508, 16001, 20505, 38001", "## Interface: 11507, 11510, 16002, 20506, 38002"],
    ["## Interface: 120007, 120107", "## Interface: 120105, 120107"],
    ["## Interface-Classic: 11508\n## Interface-BCC: 20504", "## Interface-Classic: 11510\n## Interface-BCC: 20506"],
    ["## Interface: [AllowLoadGameType a,11508,b] 11508", "## Interface: [AllowLoadGameType a,11508,b] 11510"],
    ["## Interface: 110002 [AllowLoadGameType standard]", "## Interface: 120105 [AllowLoadGameType standard]"],
    ["## Interface: 11508x, @toc-11508@, 11508", "## Interface: 11508x, @toc-11508@, 11510"],
    ["## Interface:\xc2\xa011508", "## Interface:\xc2\xa011510"],
    [
      "#@non-retail@\n# ## Interface: 11508\n#@end-non-retail@\n# ## Interface: 11507",
      "#@non-retail@\n# ## Interface: 11510\n#@end-non-retail@\n# ## Interface: 11507",
    ],
  ])("with %j becomes %j", async (before, after) => {
    expect(await updated(before)).toBe(after);
  });

  it.each([
    "## Interface: 11200, 20400, 30300, 40300, 50400",
    "## Interface: 30405, 40402",
    "## Interface: 0, 25000, 1000000",
    "## Interface: 120107",
    "## Interface: 120100, 120105",
    "## X-Min-Interface: 110002\n## Notes: Interface: 110002\n ## Interface: 110002\n110002.lua",
  ])("with %j is left alone", async (text) => {
    expect(await updated(text)).toBe(text);
  });

  it.each([
    [{ ptr: true }, "120105,120107,11510,20506,20507,50504,50505,16002"],
    [{ beta: true }, "120105,130001,11510,20506,50504,16002,16100"],
  ])("with %j gains each game's test numbers that are ahead", async (options, list) => {
    expect(await updated("## Interface: 110002,11510,20506,50504,16002", options)).toBe(`## Interface: ${list}`);
  });

  it.each([
    ["utf8", true, "\r\n"],
    ["utf8", false, "\r"],
    ["win1251", false, "\r\r\n"],
    ["gbk", false, "\n"],
    ["utf16le", true, "\r\n"],
    ["utf16be", false, "\n"],
    ["utf32le", true, "\n"],
  ])("in %s (BOM: %s, %j) keeps every other byte", async (encoding, addBOM, lineBreak) => {
    const saved = (first, second) => {
      const lines = [`## Interface: ${first}`, "## Title: Привет", `## Interface-Classic: ${second}`, "", "a.lua "];
      return iconv.encode(lines.join(lineBreak), encoding, { addBOM }).toString("latin1");
    };
    expect(await updated(saved(90200, 11508), { ptr: true })).toBe(saved("120105, 120107", 11510));
  });
});

it("settles in one run, keeps what is not outdated, and does not grow while anything is", () => {
  const number = fc.integer({ min: 1, max: 12 });
  const inputs = [fc.array(number, { minLength: 1, maxLength: 5 }), number, fc.uniqueArray(number)];
  fc.assert(
    fc.property(...inputs, (written, live, others) => {
      const game = { live, test: others.filter((value) => value > live) };
      const after = updatedNumbers(written, game);
      expect(updatedNumbers(after, game)).toEqual(after);
      expect(after).toEqual(expect.arrayContaining([...game.test, ...written.filter((value) => value >= live)]));
      if (after.some((value) => value < live))
        expect([after.length, after.includes(live)]).toEqual([written.length, true]);
    }),
  );
});

describe("the project's own TOCs", () => {
  const moves = ["Options: A_Options", "Libs/LibM: LibM", "Ext: Ext", "Sub: Sub", "Gone: Gone"];
  const pkgmeta = `externals:\n  Ext: ./ext\nmove-folders:\n${moves.map((move) => `  A/${move}\n`).join("")}`;

  it.each([
    [
      { ".pkgmeta": pkgmeta, "Sub/.git": "gitdir: elsewhere" },
      ["A.toc", "A_Mists.toc", "A_Config/A_Config.toc", "Options/A_Options.TOC"],
      [
        "Libs/LibX/LibX.toc",
        "Libs/LibM/LibM.toc",
        "LibStub/LibStub.toc",
        "Ext/Ext.toc",
        "Sub/Sub.toc",
        ".release/A/A.toc",
      ],
    ],
    [{ ".pkgmeta-retail": pkgmeta }, ["A.toc", "Options/A_Options.toc"], []],
    [{}, ["Kettle/Kettle.toc", "Ladle/Ladle_Vanilla.toc"], ["Kettle/LibX/LibX.toc", "tests/Fixture.toc"]],
  ])("are updated, and no library's (%#)", async (settings, own, others) => {
    const path = scratch({ ...settings, ...Object.fromEntries([...own, ...others].map((file) => [file, OLD])) });
    expect((await updateInterface({ path, write: true })).written).toEqual(own);
    expect([...own, ...others].filter((file) => read(path, file) !== OLD)).toEqual(own);
  });

  it(...needsLinks("are written through a link, but not out of the project"), async () => {
    const [path, outside] = [scratch({ "A.toc": OLD }), scratch({ "B.toc": OLD })];
    symlinkSync("A.toc", join(path, "A_Mainline.toc"));
    await updateInterface({ path, write: true });
    expect(read(path, "A_Mainline.toc")).toBe("## Interface: 120105\n");
    symlinkSync(join(outside, "B.toc"), join(path, "A_Mists.toc"));
    await expect(updateInterface({ path, write: true })).rejects.toThrow("leads out of the project");
    expect(read(outside, "B.toc")).toBe(OLD);
  });
});

describe("the version service", () => {
  it("is read by its header, not by position", async () => {
    const table = "## seqn = 1\r\nVersionsName!STRING:0|Region!STRING:0\r\n12.2.0.1|eu\r\n12.2.5.1|us\r\n";
    service.fail(/\/wow\//, reply(200, table));
    expect(await updated(OLD)).toBe("## Interface: 120205\n");
  });

  it("may move a Classic product on to another game", async () => {
    Object.assign(service.products, { wow_anniversary: { us: "3.4.6" }, wow_classic: { us: "6.2.5" }, wow: undefined });
    expect(await updated("## Interface: 20505, 30403, 50503, 60000")).toBe("## Interface: 20505, 30406, 50503, 60000");
  });

  it.each([
    reply(200, ERROR_PAGE),
    reply(403),
    reply(200, "Region!STRING:0|VersionsName!String:0|ProductConfig!HEX:16\nus|12.1.5.7"),
    reply(200, "Region!STRING:0|VersionsName!String:0\nus|soon"),
  ])("stops the run with a bad answer (%#)", async (fault) => {
    const path = scratch({ "A.toc": OLD });
    service.fail(/\/wow_classic\//, fault);
    await expect(updateInterface({ path, write: true })).rejects.toThrow("/wow_classic/versions answered");
    expect(read(path)).toBe(OLD);
  });

  it("is not taken to say that all is well when it knows nothing", async () => {
    service.fail(/GET/, reply(404), { times: 99 });
    await expect(updated(OLD)).rejects.toThrow("knows no version of the game");
  });
});

describe("the command", () => {
  const FILES = { "A.toc": "## Interface: 110002, 11510, 40402\n", "A_Mists.toc": "## Interface: 50504\n" };

  it("shows what is behind, and changes it only with --write", async () => {
    const cwd = scratch(FILES);
    const run = (...args) => addonsmith(["interface", ...args], { cwd });
    const lines = "A.toc:1: Retail 110002 -> 120105\nNot running, so left alone: Cataclysm Classic\n";
    const stdout = `${lines}1 of 2 TOCs is behind. Run again with --write to update.\n`;
    expect(await run()).toEqual({ status: 0, stdout, stderr: "" });
    expect([(await run("--check")).status, read(cwd)]).toEqual([1, FILES["A.toc"]]);
    expect((await run("--write")).stdout).toBe(`${lines}Updated 1 of 2 TOCs.\n`);
    expect(await run("--check")).toMatchObject({ status: 0, stdout: expect.stringContaining("Nothing to update") });
  });

  it("prints JSON for one TOC, and says what it could not read", async () => {
    const cwd = scratch({ ...FILES, "A.toc": "## Interface: 110002, 11511, 20400, @next@\n" });
    const { stdout, stderr } = await addonsmith(["interface", "A.toc", "--json", "--ptr"], { cwd });
    const { games, tocs, written } = JSON.parse(stdout);
    expect([games[0], written]).toEqual([{ flavour: "retail", live: 120105, test: [120107] }, []]);
    const entries = [
      { line: 1, flavour: "retail", status: "behind", before: [110002], after: [120105, 120107] },
      { line: 1, flavour: "classic", status: "ahead", before: [11511], after: [11511] },
      { line: 1, flavour: null, status: "not-live", before: [20400], after: [20400] },
    ];
    expect(tocs).toEqual([{ file: "A.toc", behind: true, entries }]);
    expect(stderr).toContain('A.toc:1: warning: "@next@" is no number');
  });

  it.each([
    [".", "there is no TOC file here"],
    ["a.lua", "is not a TOC"],
    ["gone", "no such file or folder"],
  ])("refuses %s before it asks", async (path, message) => {
    const { status, stderr } = await addonsmith(["interface", path], { cwd: scratch({ "a.lua": "" }) });
    expect([status, stderr, service.requests]).toEqual([1, expect.stringContaining(message), []]);
  });
});
