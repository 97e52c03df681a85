import { existsSync, readFileSync, rmSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readDocs } from "../../src/index.js";
import { addonsmith } from "../support/cli.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { codesOf, fixture, lines } from "./reading.js";

const method = (name, note = "Text.") => lines(`-- Notes: ${note}`, `function A:${name}() end`);
const docs = (cwd, ...args) => addonsmith(["docs", ...args], { cwd });

describe("sources", () => {
  const addon = {
    "Lights.toc": "embeds.xml\nZ.lua\nParts\\parts.xml\n",
    "embeds.xml": '<Ui><Script file="Libs\\LibStub\\LibStub.lua"/></Ui>',
    "Libs/LibStub/LibStub.lua": method("Library"),
    "Parts/parts.xml": '<Ui><Script file="a.lua"/></Ui>',
    "Parts/A.lua": method("Second"),
    "Z.lua": method("First"),
    "Unloaded.lua": method("Never"),
  };
  const pagesOf = async (...paths) => (await readDocs(paths)).model.pages.map((page) => `${page.addon}/${page.name}`);

  it("takes an addon in load order, without its libraries unless they are named", async () => {
    const folder = scratch(addon);
    expect(await pagesOf(folder)).toEqual(["Lights/Z.lua", "Lights/Parts/A.lua"]);
    expect(await pagesOf(folder, join(folder, "Libs/LibStub"))).toContain("Lights/Libs/LibStub/LibStub.lua");
  });

  it("takes every Lua file of a plain folder", async () => {
    const folder = scratch({ "Kit/a.lua": method("One"), "Kit/b/C.LUA": method("Two"), "Kit/README.md": "Text" });
    expect(await pagesOf(join(folder, "Kit"))).toEqual(["Kit/a.lua", "Kit/b/C.LUA"]);
  });

  const clean = lines("--[[ Args:", "  string - café", "Example:", "  A:One()", "]]", "function A:One(a) end");
  const readBytes = (bytes) => readDocs([scratch({ "A.lua": bytes })], { name: "A" });

  it.each([
    ["a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["lone CRs", clean.replaceAll("\n", "\r")],
    ["UTF-16", Buffer.from(`\ufeff${clean}`, "utf16le")],
    ["no-break spaces", clean.replaceAll("  ", "\u00a0\u00a0").replace(" - ", "\u00a0-\u00a0")],
  ])("reads a file with %s like a clean one", async (_, bytes) => {
    expect(await readBytes(bytes)).toEqual(await readBytes(clean));
  });

  it("warns of a guessed code page only where it shows", async () => {
    const { model, warnings } = await readBytes(Buffer.from(clean, "latin1"));
    expect([model, codesOf(warnings)]).toEqual([(await readBytes(clean)).model, ["2 not-utf8"]]);
    expect((await readBytes(Buffer.from(`${method("One")}x = "é"`, "latin1"))).warnings).toEqual([]);
  });
});

describe("addonsmith docs", () => {
  it("prints one page, or the model, to stdout", async () => {
    const cwd = scratch({ "A.lua": method("One"), "B.lua": method("Two") });
    expect(await docs(cwd, ".")).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/:One.*:Two/s) });
    expect(JSON.parse((await docs(cwd, "B.lua", "--format", "json")).stdout)).toMatchObject({
      version: 1,
      pages: [{ name: "B.lua", functions: [{ name: "Two", line: 2 }] }],
    });
  });

  it("finds the fixtures complete, and their examples true", async () => {
    const paths = ["LibHotkey", "Fleet", "Fleet/Tutorial.md", "Ticker"];
    expect(await docs(fixture("."), ...paths, "--check", "--strict", "--test")).toEqual({
      status: 0,
      stderr: "",
      stdout: lines(
        "Coverage: 8 of 8 functions documented (100%); 0 errors, 0 warnings",
        "Examples: 8 passed, 0 failed, 1 not run",
      ),
    });
  });

  it("fails on a gap only with --strict", async () => {
    const cwd = scratch({ "A.lua": `${method("One")}function A:Two() end` });
    const { status, stdout } = await docs(cwd, "A.lua", "--check");
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^A\.lua:3: warning: A:Two has no .*1 of 2 .*50%/s)]);
    expect((await docs(cwd, "A.lua", "--check", "--strict")).status).toBe(1);
  });

  it("reports stale pages, then updates them and leaves other files alone", async () => {
    const cwd = scratch({ "src/A.lua": method("One"), "src/B.lua": method("Two"), "out/Own.md": "mine" });
    const run = (...flags) => docs(cwd, "src", "--format", "markdown", "-o", "out", ...flags);
    await run();
    writeFiles(cwd, { "src/A.lua": method("One", "Changed."), "src/C.lua": method("Three") });
    rmSync(join(cwd, "src/B.lua"));
    const stale = await run("--check");
    expect(stale.status).toBe(1);
    expect(stale.stdout).toMatch(/A\.md:9: .*out of date.*C\.md:1: .*missing.*B\.md:1: .*no longer generated/s);
    expect(existsSync(join(cwd, "out/C.md"))).toBe(false);
    await run();
    expect((await run("--check")).status).toBe(0);
    expect(["B.md", "C.md", "Own.md"].map((name) => existsSync(join(cwd, "out", name)))).toEqual([false, true, true]);
  });

  it("warns of the text that only the wiki format leaves out", async () => {
    const cwd = scratch({ "A.lua": `-- Above the header.\n${method("One")}` });
    expect((await docs(cwd, "A.lua")).stderr).toMatch(/^A\.lua:3: warning: the wiki format leaves out .*: A:One/);
    expect((await docs(cwd, "A.lua", "--format", "html")).stderr).toBe("");
  });

  it("refuses Lua over the limit before reading it", async () => {
    const cwd = scratch({ "A.lua": method("One") });
    truncateSync(join(cwd, "A.lua"), 64 * 2 ** 20 + 1);
    expect(await docs(cwd, "A.lua")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^A\.lua: error: is 65 MiB, over the limit of 64 MiB/),
    });
  });

  it("does not replace a file that it did not write", async () => {
    const cwd = scratch({ "A.lua": method("One"), "out/Home.md": "mine" });
    const { status, stderr } = await docs(cwd, "A.lua", "--format", "markdown", "-o", "out");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/Home\.md: error: is in the way/)]);
    expect(readFileSync(join(cwd, "out/Home.md"), "utf8")).toBe("mine");
  });

  it.each([
    [["Gone.lua"], 1, "Gone.lua: error: no such file"],
    [["notes.txt"], 1, "is not a file that can be documented"],
    [["Compiled.lua"], 1, "is compiled Lua"],
    [["Empty.lua", "-o", "out"], 1, "found nothing to document"],
    [["A.lua", "-o", "damaged"], 1, "is damaged"],
    [["A.lua", "--test", "--setup", "gone.lua"], 1, "gone.lua: error: no such file"],
    [["A.lua", "--setup", "A.lua"], 2, "need --test"],
    [["A.lua", "--source-url", "https://me:secret@example.invalid/"], 2, "without a password"],
    [["A.lua", "--format", "pdf"], 2, "Allowed choices"],
  ])("refuses %j", async (args, status, message) => {
    const cwd = scratch({
      "A.lua": method("One"),
      "Empty.lua": "",
      "Compiled.lua": "\x1bLuaQ",
      "notes.txt": "",
      "damaged/.addonsmith-docs.json": '{"version":1,"files":{"wiki":["../A.lua"]}}',
    });
    expect(await docs(cwd, ...args)).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
  });
});
