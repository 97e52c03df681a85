import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { inventedGame } from "../game-data/invented-game.js";
import { brief, build, failure, toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { LIBSTUB, NS } from "./support.js";

const PKGMETA = "package-as: Kettle\n";
const sources = (core = "print(ns.L.Hello)", order = ["Core.lua", "Locale.lua"]) => ({
  ".pkgmeta": PKGMETA,
  "Kettle.toc": toc(...order),
  "Core.lua": `${NS}--@do-not-package@\nprint("debug")\n--@end-do-not-package@\n${core}`,
  "Locale.lua": `${NS}ns.L = {}`,
});
const sound = () => sources(undefined, ["Locale.lua", "Core.lua"]);

describe("a build", () => {
  it("is stopped at the line of the source, and writes nothing", async () => {
    const root = scratch(sources());
    expect(brief((await failure(root)).findings)).toEqual(["load-order Core.lua:5"]);
    expect(existsSync(join(root, ".release"))).toBe(false);
    expect((await build(sound())).login).toMatchObject([{ flavour: "retail", files: 2, filesFinished: 2 }]);
  });

  it("goes through with a lowered rule, a comment on the line, or no check", async () => {
    const lowered = await build({
      ...sources(),
      ".pkgmeta": `${PKGMETA}addonsmith:\n  rules:\n    load-order: warning\n`,
    });
    expect(lowered.findings).toMatchObject([{ code: "load-order", severity: "warning" }]);
    expect((await build(sources("print(ns.L.Hello) -- addonsmith-ignore: load-order"))).findings).toEqual([]);
    expect((await build(sources(), { check: false })).login).toEqual([]);
  });

  const embedding = (core) => ({
    ".pkgmeta": PKGMETA,
    "Kettle.toc": toc("Libs/LibStub/LibStub.lua", "Libs/LibLid-1.0/LibLid-1.0.lua", "Core.lua"),
    "Libs/LibStub/LibStub.lua": LIBSTUB,
    "Libs/LibLid-1.0/LibLid-1.0.lua": `${NS}ns.Lid = LibStub:NewLibrary("LibLid-1.0", 1)`,
    "Core.lua": NS + core,
  });

  it("tries nolib together with libs", async () => {
    const files = embedding('LibStub("LibLid-1.0").used = true');
    const { findings, login } = await build(files, { variants: ["nolib", "libs"] });
    expect(findings).toEqual([]);
    expect(login).toMatchObject([{ files: 3, filesFinished: 3, unseen: [] }]);
    // Standing alone, the library gets a table of its own.
    const apart = await failure(embedding("ns.Lid.used = true"), { variants: ["nolib", "libs"] });
    expect(brief(apart.findings)).toEqual(["member-missing Core.lua:2"]);
  });

  it("takes the libraries of a lone nolib package as installed, in its zip too", async () => {
    const { findings, zips } = await build(embedding('LibStub("LibLid-1.0").used = true'), { variants: ["nolib"] });
    expect(findings).toEqual([]);
    expect((await addonsmith(["check", "--strict", zips[0].path])).status).toBe(0);
  });

  it("is stopped by a missing library only if the author asks for that", async () => {
    const files = embedding('LibStub("LibSpout-1.0")');
    expect((await build(files)).findings).toMatchObject([{ code: "library-missing", severity: "warning" }]);
    const strict = { ...files, ".pkgmeta": `${PKGMETA}addonsmith:\n  rules:\n    library-missing: error\n` };
    expect(brief((await failure(strict)).findings)).toEqual(["library-missing Core.lua:2"]);
  });
});

describe("the summary", () => {
  it("says how much ran, what stopped the rest, and how to get game data", async () => {
    const cwd = scratch({
      ...sources('error("on purpose")'),
      "Kettle.toc": toc("## Dependencies: Stove", "Core.lua", "Locale.lua"),
    });
    const summary = [
      "Trial login: 1 of 2 files ran to the end; 0% of the run was guessed",
      "  Stopped by what may be a gap in the trial: Core.lua:5 (on purpose)",
      "  Not seen: Stove",
      `  To check the game's own names too, run "addonsmith game-data" once.`,
    ].join("\n");
    expect(await addonsmith(["check"], { cwd })).toMatchObject({ status: 0, stderr: expect.stringContaining(summary) });
    expect((await addonsmith(["-d"], { cwd })).stderr).toContain(summary);
    const env = { ADDONSMITH_GAME_DATA: inventedGame({ retail: {} }) };
    expect((await addonsmith(["check"], { cwd, env })).stderr).not.toContain("game-data");
    expect(JSON.parse((await addonsmith(["check", "--json"], { cwd, env })).stdout).login).toMatchObject([
      { flavour: "retail", build: "12.1.5.1000", stops: [{ file: "Core.lua", line: 5, reason: "error" }] },
    ]);
  });

  it("counts the errors that follow a reported one, and does not list them", async () => {
    const files = sources("print(ns.L.Hello) ns.Core = {}", ["Core.lua", "Locale.lua", "More.lua"]);
    const { stderr } = await addonsmith(["check"], { cwd: scratch({ ...files, "More.lua": `${NS}print(ns.Core.x)` }) });
    expect(stderr).toContain("1 more error came after those reported");
    expect(stderr).not.toContain("More.lua");
  });
});
