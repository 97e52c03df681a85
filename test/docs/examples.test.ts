import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { addonsmith } from "../support/cli.js";
import { scratch } from "../support/scratch.js";
import { lines } from "./reading.js";

/** A library with one method for each example. The nth example is on line 2n. */
const libraryWith = (...examples) =>
  lines("A = {}", ...examples.flatMap((example, index) => [`-- Example: ${example}`, `function A:Run${index}() end`]));

async function runExamples(cwd, ...args) {
  const { status, stdout, stderr } = await addonsmith(["docs", ...args, "--test", "--json"], { cwd });
  return { status, stderr, ...(stdout && JSON.parse(stdout)) };
}

it("runs each example in a fresh machine, and places a failure", async () => {
  const cwd = scratch({ "A.lua": libraryWith("left = 1 A:Run0()", "assert(not left)", 'error("no")', "-- not run") });
  expect(await runExamples(cwd, "A.lua")).toMatchObject({
    status: 1,
    examples: { passed: 2, failed: 1, skipped: 1 },
    findings: [{ code: "example-failed", file: "A.lua", line: 6, message: "the example of A:Run2 failed: no" }],
  });
});

it("gives examples no files and no processes", async () => {
  const cwd = scratch({ "other.lua": "return 1", "kept.txt": "kept" });
  const at = (name) => JSON.stringify(join(cwd, name));
  const attempts = [
    `io.open(${at("made.txt")}, "w"):close()`,
    `os.execute("echo > made.txt")`,
    `os.remove(${at("kept.txt")})`,
    `dofile(${at("other.lua")})`,
    `loadfile(${at("other.lua")})`,
    'require("io")',
    'os.getenv("HOME")',
    "os.exit(0)",
    "debug.getregistry()",
  ];
  const { findings } = await runExamples(cwd, scratch({ "A.lua": libraryWith(...attempts) }));
  expect(findings).toMatchObject(attempts.map(() => ({ message: expect.stringContaining("a nil value") })));
  expect([existsSync(join(cwd, "made.txt")), readFileSync(join(cwd, "kept.txt"), "utf8")]).toEqual([false, "kept"]);
});

it("stops endless examples and goes on to the next", async () => {
  const endless = "while true do pcall(function() while true do end end) end";
  const cwd = scratch({ "A.lua": libraryWith(endless, "local function f() return 1 + f() end f()", "A:Run2()") });
  expect(await runExamples(cwd, "A.lua", "--time-limit", "1")).toMatchObject({
    examples: { passed: 1, failed: 2 },
    findings: [{ line: 2, message: expect.stringContaining("still running after 1000 ms") }, { line: 4 }],
  });
});

it.each([
  ["stands in for the game", "local level = UnitLevel()", "function UnitLevel() end ready = true"],
  ["needs the library", "", "A:Run0() ready = true"],
  ["does both", "UnitLevel()", "function UnitLevel() end return function() A:Run0() ready = true end"],
])("takes a set-up file that %s", async (_, atLoad, setup) => {
  const cwd = scratch({ "A.lua": libraryWith("assert(ready)") + atLoad, "setup.lua": setup });
  expect(await runExamples(cwd, "A.lua", "--setup", "setup.lua")).toMatchObject({ status: 0, examples: { passed: 1 } });
});

it("loads an addon's libraries and files in order, with its name and private table", async () => {
  const cwd = scratch({
    "Lights.toc": "Libs\\LibStub\\LibStub.lua\nZ.lua\nA.lua\n",
    "Libs/LibStub/LibStub.lua": "LibStub = {}",
    "Z.lua": "local name, own = ... own.name = LibStub and name",
    "A.lua": `${libraryWith('assert(A.name == "Lights")')}A.name = select(2, ...).name`,
  });
  expect(await runExamples(cwd, ".")).toMatchObject({ status: 0, examples: { passed: 1 } });
});

it("runs a guide's blocks as one program, at their own lines", async () => {
  const guide = lines("# Guide", "```lua", "local n = 1", "```", "Then:", "```lua", "error(n + 1 .. '!')", "```");
  const { findings } = await runExamples(scratch({ "Guide.md": guide }), "Guide.md");
  expect(findings).toMatchObject([{ file: "Guide.md", line: 7, message: "the example of Guide failed: 2!" }]);
});

it("says where a library fails to load, and what to do", async () => {
  const { status, stderr } = await runExamples(
    scratch({ "A.lua": `${libraryWith("A:Run0()")}CreateFrame()` }),
    "A.lua",
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/^A\.lua:4: error: failed to load.*CreateFrame.*\n.*--setup/);
});

it("loads nothing if there is no example to run", async () => {
  const cwd = scratch({ "A.lua": `${libraryWith("-- not run")}CreateFrame()` });
  expect(await runExamples(cwd, "A.lua")).toMatchObject({ status: 0, stderr: "", examples: { passed: 0, skipped: 1 } });
});
