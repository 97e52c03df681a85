import fc from "fast-check";
import { expect, it } from "vitest";
import { loadGraphs } from "../../src/addon/load-graph.js";
import { clientOf, install } from "../../src/client/installation.js";
import { logIn } from "../../src/client/login.js";
import { TreeFile } from "../../src/tree/tree.js";
import { Trial } from "../../src/trial/trial.js";
import { ui } from "../support/addon.js";
import { addon, outcome } from "./support.js";

const treeOf = (files) => new Map(Object.entries(addon(files)).map(([path, text]) => [path, TreeFile.of(text)]));

it.each(["Constructor", "__proto__", "toString"])("takes a script named %s as any other", async (name) => {
  const found = await outcome({ "UI.xml": ui(`<Frame><Scripts><${name}>local x = 1</${name}></Scripts></Frame>`) });
  expect(found.filter((each) => each.startsWith("stop"))).toEqual([]);
});

// A loop that is charged what it costs gets through few instructions. A plain one runs 15 million.
it.each([
  [100_000, "pcall(error)"],
  [100_000, "securecall(error, 'x')"],
  [100_000, "f:HookScript('OnEvent', print)"],
  [100_000, "hooksecurefunc(t, 'f', print) t.f()"],
  [500_000, "CreateFrame('Frame')"],
  [500_000, "local s = 0.1 .. ''"],
  [500_000, "format('%f', 0.1)"],
  [50_000, "local n = pcall(tonumber, long)"],
  [50_000, "long:upper()"],
  [50_000, "strsplit(long, long)"],
  [50_000, "long:find('y', 1, true)"],
  [50_000, "loadstring(long)"],
])("runs fewer than %i instructions of a loop of %s", async (most, body) => {
  const code = `local f, t, long = CreateFrame("Frame"), { f = print }, ("x"):rep(9999) while true do ${body} end`;
  const tree = treeOf({ "A.lua": code });
  const graphs = loadGraphs(tree);
  const scenario = { language: "enUS", saved: undefined, librariesApart: false };
  const { machine, stages } = logIn(await install(clientOf(tree, graphs[0].flavour, graphs)), scenario, () => ({
    line: 1,
    message: "",
  }));
  expect(stages[0].stop).toMatch(/instructions|memory|stack/);
  expect(machine.instructions).toBeLessThan(most);
});

const HOSTILE = [
  "constructor",
  "__proto__",
  "toString",
  "hasOwnProperty",
  "__index",
  "OnEvent",
  "Frame",
  "Kettle",
  "KettleDB",
  "enUS",
  "$parent",
  "%",
  "[",
  "%1$",
  "",
];
const FUNCTIONS =
  `CreateFrame hooksecurefunc securecall pcall xpcall error assert setmetatable getmetatable rawset rawget next pairs
  ipairs select unpack tonumber tostring setfenv getfenv loadstring format strsplit strjoin strtrim gsub strfind strrep strbyte wipe
  tinsert tremove sort table.concat table.foreach bit.band Mixin CopyTable CreateFromMixins getglobal setglobal GetLocale UnitName
  coroutine.wrap coroutine.resume coroutine.yield geterrorhandler() C_AddOns.LoadAddOn C_AddOns.GetAddOnMetadata RunScript Unknown
  EventUtil.ContinueOnAddOnLoaded f.SetScript f.HookScript f.GetScript f.RegisterEvent f.SetParent f.CreateTexture f.Click f.Show`.split(
    /\s+/,
  );

const name = fc.constantFrom(...HOSTILE.filter((word) => /^\w+$/.test(word)));
const { statement } = fc.letrec((tie) => {
  const call = fc
    .tuple(fc.constantFrom(...FUNCTIONS), fc.array(tie("value"), { maxLength: 4 }))
    .map(([callee, args]) => `${callee}(${args.join()})`);
  return {
    value: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom(
        "f",
        "f",
        "t",
        "ns",
        "_G",
        "nil",
        "true",
        "0",
        "-1",
        "0/0",
        "2^53",
        "1e308",
        "0.5",
        "Unknown",
        "print",
        "KettleDB",
      ),
      fc.constantFrom(...HOSTILE).map((word) => `"${word}"`),
      name.map((key) => `t.${key}`),
      call,
      tie("statement").map((body) => `function(...) ${body} end`),
    ),
    statement: fc.oneof(
      { maxDepth: 2 },
      call,
      call,
      fc
        .tuple(fc.constantFrom("", "t.", "f.", "ns."), name, tie("value"))
        .map(([owner, key, value]) => `${owner}${key} = ${value}`),
      fc.tuple(tie("value"), tie("value")).map(([key, value]) => `t[${key}] = ${value}`),
      fc.tuple(tie("value"), tie("statement")).map(([test, body]) => `if ${test} then ${body} end`),
    ),
  };
});
const element = fc
  .tuple(
    name,
    fc.constantFrom("name", "inherits", "mixin", "parent", "parentKey", "parentArray"),
    fc.constantFrom(...HOSTILE),
    name,
  )
  .map(
    ([tag, key, value, script]) =>
      `<${tag} ${key}="${value}"><Scripts><${script} method="${value}"/></Scripts></${tag}>`,
  );

it("survives generated addons with hostile names", async () => {
  let finished = 0;
  const files = fc.tuple(fc.array(statement, { minLength: 12, maxLength: 12 }), fc.array(element, { maxLength: 3 }));
  await fc.assert(
    fc.asyncProperty(files, async ([statements, elements]) => {
      const body = statements.map((each) => `securecall(function() ${each} end)`).join("\n");
      const lua = `local _, ns = ... local f, t, securecall = CreateFrame("Frame"), {}, securecall f:RegisterEvent("PLAYER_LOGIN")\n${body}`;
      const tree = treeOf({ "## SavedVariables": "KettleDB, __proto__", "A.lua": lua, "UI.xml": ui(...elements) });
      for await (const { coverage } of new Trial().logins({ tree, graphs: loadGraphs(tree) })) {
        expect(coverage.instructions).toBeLessThan(100_000_000);
        finished += Number(coverage.filesFinished > 0 && coverage.unseen.length === 0);
      }
    }),
    { numRuns: Number(process.env.FUZZ_RUNS ?? 100) },
  );
  expect(finished).toBeGreaterThan(50);
  expect(Object.keys(Object.prototype)).toEqual([]);
}, 120_000);
