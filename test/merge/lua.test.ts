import { describe, expect, test } from "vitest";
import { mergeTree } from "../../src/merge/merge.js";
import { MERGE_MODES } from "../../src/merge/modes.js";
import { bundlesOf, expectSameBehaviour, play, toc, treeOf } from "./client.js";
import { CLIENTS } from "./walk.js";

/** An addon that loads these sources between two ordinary files on each side. */
function addon(sources, number) {
  const all = ['record("first")', "record(2)", ...sources, "record(3)", 'record("last", shared)'];
  const files = Object.fromEntries(all.map((source, index) => [`A/f${index - 1}.lua`, source]));
  return {
    "A/A.toc": toc(
      Object.keys(files).map((path) => path.slice(2)),
      number,
    ),
    ...files,
  };
}

const leftAlone = (tree) => [...tree.keys()].filter((path) => /\/f-?\d+\.lua$/.test(path));
const repeat = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");
const locals = (count) => repeat(count, (index) => `local v${index} = ${index}`);
const bytes = (text) => Buffer.from(text, "latin1");

const JOINED = {
  "the addon's name and table": [
    "local _, ns = ... ns.x = 1 record(...)",
    'record(select("#", ...), select(2, ...).x)',
  ],
  "a return at the top level": ["if true then return end record('never')", "do return end", "record(1) return 5"],
  "locals, which stay in their file": ["local shared = 'mine'", "record(shared)"],
  setfenv: ["setfenv(1, { record = record }) shared = 1 record(shared)", "record(shared)"],
  "setfenv by a library on its caller": [
    "function Sandbox() setfenv(2, { record = record }) end",
    "local _, ns = ... Sandbox() shared = 1 function ns.get() return shared end",
    "record(shared, select(2, ...).get())",
  ],
  "the global arg": ["arg = 'global'", "record(arg)", "local function f(arg) return arg end record(f(1), ...)"],
  "200 locals": [`${locals(200)}\nrecord(v199)`],
  "a last line that is a comment": ["record(1) -- no line break"],
  "a first line that opens with a bracket": ["shared = record", "(record)(1)"],
  "byte-order marks": ["\uFEFFrecord(1)", "\uFEFF"],
  "an empty file": [""],
  "long brackets of every level": ["record([=[a]=], [==[ ]=] ]==]) --[===[ ]===]", "record(1) -- ]=", "-- ]=]==]===]"],
  "bytes that are not UTF-8": [bytes('record("\xE9\xFF\x00\x1A", [[\x80\x00]])')],
  "every kind of line break": ["\rrecord([[\r\na\rb\n\rc\r\r\n]], 'x\\\r\ny')\n", "\n\rrecord(1)\r"],
  "replaced built-ins": ["xpcall, loadstring, unpack, select, getfenv, pcall = nil", "record(...)"],
};

const ALONE = {
  "a syntax error": ["record(1) end"],
  "a comment that the next file would close": ["--[[ open", "record(1) ]]"],
  "a #! line": ["#!/usr/bin/lua\nrecord(1)"],
  "UTF-16": [Buffer.from("\uFEFFrecord(1)", "utf16le")],
  "a look at its own path": ["record(debugstack())", 'record(_G["debugstack"]())'],
};

describe.each(MERGE_MODES)("--merge %s", (mode) => {
  test.each(Object.entries(JOINED))("joins files with %s", async (_, sources) => {
    const { tree, trace, opened } = await expectSameBehaviour(addon(sources), mode);
    expect(trace.filter((line) => line.startsWith("error"))).toEqual([]);
    expect(leftAlone(tree)).toEqual([]);
    expect(opened).toEqual([{ flavour: "retail", before: sources.length + 4, after: 1 }]);
  });

  test.each(Object.entries(ALONE))("leaves alone a file with %s", async (_, sources) => {
    const { tree } = await expectSameBehaviour(addon(sources), mode);
    expect(leftAlone(tree)).toEqual(sources.map((_, index) => `A/f${index + 1}.lua`));
    expect(bundlesOf(tree)).toHaveLength(2);
  });

  test.each([
    ["`...` and the global arg", "arg = 1 record(_G.arg, ...) return"],
    ["`...` and 200 locals", `${locals(199)}\nlocal name = ... record(name)`],
    ["a global named like the bundle's own", "record(addonsmith_run, addonsmith_reset)"],
  ])("keeps the behaviour of a file with %s", async (_, source) => {
    const { tree } = await expectSameBehaviour(addon([source]), mode);
    expect(leftAlone(tree)).toEqual(mode === "loadstring" ? [] : ["A/f1.lua"]);
  });

  test.each([
    ["declarations", () => repeat(17_000, () => "do local a end")],
    ["constants", (file) => `shared = #{${repeat(140_000, (index) => `${file}${index},`)}}`],
  ])("joins files that together have more %s than one function may", async (_, source) => {
    const { tree } = await expectSameBehaviour(addon([source(1), source(2)]), mode);
    expect(leftAlone(tree)).toEqual([]);
  });

  test("leaves files that nest as deeply as the compiler allows", async () => {
    const sources = Array.from(
      { length: 24 },
      (_, index) => `${"do ".repeat(176 + index)}${"end ".repeat(176 + index)}`,
    );
    const { trace } = await expectSameBehaviour(addon(sources), mode);
    expect(trace.at(-1)).toBe("last nil");
  });

  test("passes no arguments on a client that passes none", async () => {
    const { trace } = await expectSameBehaviour(addon(['record(select("#", ...))'], 20400), mode, [CLIENTS.old]);
    expect(trace[2]).toBe("0");
  });

  test("leaves alone files that import or are imported", async () => {
    const files = addon(["return { 'value' }", "shared = 1", 'record(import("A.f" .. 1)[1], import("A.f2"))'], 16001);
    const { tree, trace } = await expectSameBehaviour(files, mode, [CLIENTS.forever]);
    expect(trace).toContain("value false");
    expect(leftAlone(tree)).toEqual(["A/f1.lua", "A/f2.lua", "A/f3.lua"]);
  });

  test("on Forever, leaves a file that returns a value for other addons to import", async () => {
    const merged = async (number) => (await mergeTree(treeOf(addon(["return {}"], number)), { mode })).tree;
    expect(leftAlone(await merged(16001))).toEqual(["A/f1.lua"]);
    expect(leftAlone(await merged(11509))).toEqual([]);
  });

  test("writes Lua 5.0 for the 1.12 client, and leaves what 5.0 would refuse or read otherwise", async () => {
    const refused = [
      "record(#'a')",
      "record(5 % 2)",
      "record(...)",
      "record([=[a]=])",
      "record(0x10)",
      "--[[ [[ ]] ]]",
    ];
    const files = addon([bytes('record("\xE9\\1", [[a\r\nb]], arg) -- ]]'), ...refused], 11200);
    const { tree } = await expectSameBehaviour(files, mode, [CLIENTS.old], "select = nil");
    expect(leftAlone(tree)).toEqual(refused.map((_, index) => `A/f${index + 2}.lua`));
    for (const path of bundlesOf(tree)) expect(tree.get(path).text()).not.toMatch(/\.\.\.|\[=|#|select/);
  });

  test("gives the same bytes each time, and leaves its own output as it is", async () => {
    const merge = async (tree) => (await mergeTree(tree, { mode })).tree;
    const texts = (tree) => Array.from(tree, ([path, file]) => [path, file.text()]);
    const once = await merge(treeOf(addon(["debugstack()"])));
    expect(texts(await merge(treeOf(addon(["debugstack()"]))))).toEqual(texts(once));
    expect(await merge(once)).toEqual(once);
  });
});

describe.each(["loadstring", "function"])("a run-time error under --merge %s", (mode) => {
  test("reaches the handler with its place, and later files run", async () => {
    const sources = ["\r\n\r\nerror('boom')", "\nlocal t\nt.x = 1", "error({})", "error('above', 2)"];
    const { trace, tree } = await expectSameBehaviour(addon(sources), mode);
    expect(trace[2]).toBe("error: Interface/AddOns/A/f1.lua:3: boom");
    expect(trace.at(-1)).toBe("last nil");
    expect(leftAlone(tree)).toEqual([]);
  });

  test("reaches the handler in force at the time, while the failing call is on the stack", async () => {
    const sources = ["seterrorhandler(function() record('mine', failing()) end)", "\nerror('boom')"];
    const prelude = `
      function failing()
        for level = 2, 8 do
          local _, place = pcall(debugstack, level)
          if place:find("AddOns.*:") and not place:find(":1$") and level > 3 then return place end
        end
      end`;
    const { trace } = await expectSameBehaviour(addon(sources), mode, [CLIENTS.retail], prelude);
    expect(trace[2]).toBe("mine Interface/AddOns/A/f2.lua:2");
  });

  test("names the file with backslashes on an old client", async () => {
    const { trace } = await expectSameBehaviour(addon(["error('boom')"], 20400), mode, [CLIENTS.old]);
    expect(trace[2]).toBe("error: Interface\\AddOns\\A\\f1.lua:1: boom");
  });
});

test("a source that the client's loadstring refuses is reported, and later files run", async () => {
  const { tree } = await mergeTree(treeOf(addon(["refuse()"])), { mode: "loadstring" });
  const prelude = `local real = loadstring
    function loadstring(source, name) if source:find("^refuse") then return nil, "refused" end return real(source, name) end`;
  expect(await play(tree, CLIENTS.retail, prelude)).toEqual(["first", "2", "error: refused", "3", "last nil"]);
});

test("do mode uses a function only where a block would differ", async () => {
  const { tree } = await mergeTree(treeOf(addon(["return", "function f() return end", "setfenv(1, {})"])), {
    mode: "do",
  });
  const openers = tree
    .get(bundlesOf(tree)[0])
    .text()
    .match(/^do$|^addonsmith_run\(/gm);
  expect(openers.slice(3, 6)).toEqual(["addonsmith_run(", "do", "addonsmith_run("]);
});

test.each([
  ["loadstring", 120105, 1],
  ["loadstring", 11509, 1],
  ["loadstring", 80300, 0],
  ["loadstring", 30300, 0],
  ["function", 120105, 0],
])("%s for Interface %i warns of taint %i times", async (mode, number, times) => {
  const { warnings } = await mergeTree(treeOf(addon(["debugstack()"], number)), { mode });
  expect(warnings.map(({ message }) => /ForceTaint_Strong/.test(message))).toEqual(Array(times).fill(true));
});

test("a TOC for a folder of its own on 2.4.3 gives no warning of taint", async () => {
  const lines = (number) => `## Interface: ${number}\na.lua\nb.lua\n`;
  const files = { "A/A.toc": lines(11200), "A/A-tbc.toc": lines(20400), "A/a.lua": "a = 1", "A/b.lua": "b = 1" };
  const { tree, warnings } = await mergeTree(treeOf(files), { mode: "loadstring" });
  expect([tree.has("A/a.lua"), warnings]).toEqual([false, []]);
});
