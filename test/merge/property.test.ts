import { posix } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { isBundle } from "../../src/addon/bundle-names.js";
import { LuaVm } from "../../src/lua/vm.js";
import { readBytecode } from "../../src/merge/bytecode.js";
import { mergeTree } from "../../src/merge/merge.js";
import { MERGE_MODES } from "../../src/merge/modes.js";
import { bytesOf, expectSameBehaviour, toc, treeOf, ui } from "./client.js";
import { CLIENTS, walk } from "./walk.js";

const STATEMENTS = [
  "record(...)",
  "counter = (tonumber(counter) or 0) + 1 record(counter)",
  "local counter = 'shadow' record(counter)",
  "local _, ns = ... if ns then ns.n = (ns.n or 0) + 1 record(ns.n) end",
  "if (tonumber(counter) or 0) > 1 then return end",
  "setfenv(1, setmetatable({}, { __index = _G }))",
  "Sandbox()",
  "arg = (arg or 0) + 1 record(arg)",
  "record([==[\r\n]=] ]] \xE9\n\r]==], 'a\\\r\nb')",
  "do (record)('\xFF\x00') end",
  "--[=[ end ]=]",
  "-- ]=",
];
const RARE = ["record(debugstack())", "end", "--[[ open"];
const FAILING = ["error('boom')", "local none; none.field = 1"];
const PRELUDE = "function Sandbox() setfenv(2, setmetatable({}, { __index = _G })) end";
const MARKUP = [
  '<Frame name="F"><Scripts><OnLoad>a() -- b\nc()</OnLoad></Scripts></Frame>',
  "<Font name='é'/>",
  "<Script>record('inline', counter, 1 &lt; 2)</Script>",
  '<ScopedModifier hidden="true"><Frame/></ScopedModifier>',
  "<!-- <Script file='0.lua'/> -->",
];
const CONDITIONS = [
  " [AllowLoadGameType mainline]",
  " [ExcludeLoadGameType vanilla]",
  " [AllowLoadTextLocale deDE]",
  " [Bootstrap]",
];
const FOLDERS = ["A", "A/sub", "A/sub/deep", "A/Mainline"];

const usually = (common, rare, weight = 8) => fc.oneof({ arbitrary: common, weight }, rare);
const oneOf = (values) => fc.constantFrom(...values);

function luaFile(mode) {
  const statement = usually(oneOf(STATEMENTS), oneOf(mode === "do" ? RARE : [...RARE, ...FAILING, ...FAILING]));
  return fc.record({
    statements: fc.array(statement, { maxLength: 4 }),
    lineBreak: oneOf(["\n", "\r\n", "\r", "\n\r", "\n\n"]),
    start: oneOf(["", "\xEF\xBB\xBF", "\r", "\n"]),
    ended: fc.boolean(),
  });
}

/** A tree of files, each loaded once, with a few references across it that make duplicates, cycles and sharing. */
function entries(mode, depth) {
  const place = {
    folder: oneOf(FOLDERS),
    style: fc.nat(5),
    condition: usually(fc.constant(""), oneOf(CONDITIONS), 5),
    tocs: usually(fc.constant(3), fc.nat(3), 4),
  };
  const kinds = [
    { weight: 10, arbitrary: fc.record({ ...place, lua: luaFile(mode) }) },
    { weight: 2, arbitrary: fc.record({ ...place, markup: oneOf(MARKUP) }) },
    { weight: 1, arbitrary: fc.record({ ...place, absent: fc.constant(true) }) },
    { weight: 1, arbitrary: fc.record({ ...place, again: fc.nat(30) }) },
  ];
  if (depth > 0) kinds.push({ weight: 4, arbitrary: fc.record({ ...place, xml: entries(mode, depth - 1) }) });
  return fc.array(fc.oneof(...kinds), { maxLength: depth === 2 ? 10 : 5, minLength: depth === 2 ? 3 : 0 });
}

function build({ roots, borrowed }) {
  const files = {};
  const paths = [];
  function pathOf(entry) {
    if (entry.again !== undefined) return paths[entry.again % (paths.length || 1)] ?? "A/none.lua";
    const path = `${entry.folder}/${paths.length}.${entry.xml ? "xml" : "lua"}`;
    paths.push(path);
    if (entry.lua) {
      const { statements, lineBreak, start, ended } = entry.lua;
      const text = start + [`record("${path}")`, ...statements].join(lineBreak) + (ended ? lineBreak : "");
      files[path] = Buffer.from(text, "latin1");
    }
    if (entry.xml) files[path] = ui(entry.xml.map((child) => child.markup ?? element(child, path)).join("\n"));
    return path;
  }
  function element(entry, from) {
    const written = posix.relative(entry.style === 0 ? "A" : posix.dirname(from), pathOf(entry));
    const load = `<${entry.xml ? "Include" : "Script"} file="${entry.style % 2 ? written.replaceAll("/", "\\") : written}"/>`;
    return entry.condition === CONDITIONS[3] ? `<ScopedModifier>${load}</ScopedModifier>` : load;
  }
  const lines = roots.map((entry) => {
    const path = pathOf(entry).slice(2);
    return { ...entry, text: (entry.style < 3 ? path.replace("Mainline", "[Family]") : path) + entry.condition };
  });
  const linesFor = (bit) => lines.filter(({ tocs }) => tocs & bit).map(({ text }) => text);
  files["A/A.toc"] = toc(linesFor(1), "120105, 50504");
  files["A/A_Vanilla.toc"] = toc(linesFor(2), 11509);
  if (borrowed !== undefined) files["B/B.toc"] = toc([`../${pathOf({ again: borrowed })}`]);
  return files;
}

const PLAYERS = [CLIENTS.retail, CLIENTS.classic, { ...CLIENTS.mists, locale: "deDE" }];

function unloaded(tree) {
  const clients = Object.values(CLIENTS).flatMap((client) => [client, { ...client, locale: "deDE" }]);
  const opened = new Set(clients.flatMap((client) => walk(bytesOf(tree), client)).map(({ path }) => path));
  return [...tree.keys()].filter((path) => !path.endsWith(".toc") && !opened.has(path));
}

test.each(MERGE_MODES)("generated addons behave the same after --merge %s", { timeout: 180_000 }, async (mode) => {
  const addons = fc.record({ roots: entries(mode, 2), borrowed: usually(fc.constant(undefined), fc.nat(30), 4) });
  let [runs, shortened] = [0, 0];
  await fc.assert(
    fc.asyncProperty(addons, async (description) => {
      const { tree, original, opened } = await expectSameBehaviour(build(description), mode, PLAYERS, PRELUDE);
      // Nothing is left behind. Only files that no client loaded before can make a bundle that none loads.
      const idle = unloaded(original);
      expect(unloaded(tree).filter((path) => !idle.includes(path) && !(idle.length > 0 && isBundle(path)))).toEqual([]);
      for (const { before, after } of opened) expect(after).toBeLessThanOrEqual(before);
      runs += 1;
      if (tree.size < original.size) shortened += 1;
    }),
  );
  expect(shortened / runs).toBeGreaterThan(0.6);
});

test.each(MERGE_MODES)("any bytes in a string survive --merge %s", async (mode) => {
  const pieces = oneOf(["]", "=", "[", "]=]", "\r", "\n", "\\", '"', "\0", "\xFF", "--", "a"]);
  const text = fc.array(pieces).map((parts) => parts.join(""));
  await fc.assert(
    fc.asyncProperty(text, text, oneOf([20400, 11200]), async (inside, after, number) => {
      const source = Buffer.from(`record([[${inside}]]) --${after}`, "latin1");
      const files = { "A/A.toc": toc(["a.lua", "b.lua"], number), "A/a.lua": source, "A/b.lua": "record(2)" };
      await expectSameBehaviour(files, mode, [CLIENTS.old]);
    }),
    { numRuns: 50 },
  );
});

test("merging never fails, whatever the files hold, and other files keep their identity", async () => {
  const junk = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.string().map((text) => ui(scriptNamed(text))),
  );
  const scriptNamed = (text) => `<Script file="${text}"/><Script file="a.lua"/>`;
  await fc.assert(
    fc.asyncProperty(junk, junk, junk, oneOf(MERGE_MODES), async (line, xml, source, mode) => {
      const files = {
        "A/A.toc": toc([line, "x.xml", "b.lua"]),
        "A/x.xml": xml,
        "A/a.lua": source,
        "A/b.lua": "",
        "A/art.tga": "",
      };
      const original = treeOf(files);
      expect((await mergeTree(original, { mode })).tree.get("A/art.tga")).toBe(original.get("A/art.tga"));
    }),
  );
});

test("the bytecode reader finds each function's globals", async () => {
  const vm = await LuaVm.create();
  const names = fc.array(fc.stringMatching(/^g[a-z]{0,5}$/), { maxLength: 5 });
  fc.assert(
    fc.property(names, names, oneOf([0, 30_000]), (outer, inner, size) => {
      const source = `local t = { true, 1.5, ${"1,".repeat(size)} ${outer} } return function() return { t, ${inner} } end`;
      const [dump] = vm.run("return string.dump(loadstring(...))", { args: [source] });
      expect(readBytecode(dump).map(({ globals }) => globals)).toEqual([outer, inner]);
    }),
  );
});
