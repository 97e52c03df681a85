// Runs three real libraries on the interpreter and in real Lua 5.1, and fails if what they give differs.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { printRow, requireArguments } from "./measure.js";

const [libStub, ace2, libDeflate] = process.argv.slice(2);
requireArguments(libDeflate, "interpreter.js LIBSTUB.lua ACE2_CHECKOUT LIBDEFLATE.lua");

// The interpreter is no part of the public API, so it is bundled with the tests' harness.
const [entry, outfile] = ["../test/interpreter/support.ts", "../dist/interpreter-bench.js"].map((path) =>
  fileURLToPath(new URL(path, import.meta.url)),
);
await build({ entryPoints: [entry], outfile, bundle: true, platform: "node", format: "esm", packages: "external" });
const { onBoth } = await import(pathToFileURL(outfile));

/** A git copy of an svn repository lacks the revisions that the libraries count on. */
function loading(path) {
  const source = readFileSync(path, "latin1").replace(/^\xEF\xBB\xBF/, "");
  return `assert(loadstring([====[${source.replace(/\$Rev(ision)?\$/g, "$$Revision: 1 $$")}]====], "=library"))()`;
}

const GAME = `io, os, debug = nil
  strmatch, strfind, format, tinsert = string.match, string.find, string.format, table.insert
  function debugstack() return "" end
  function geterrorhandler() return show end
  function GetBuildInfo() return "2.4.3" end
  function GetAddOnInfo() end
  function IsAddOnLoadOnDemand() end
  function GetNumAddOns() return 0 end
  function IsLoggedIn() return false end
  function CreateFrame() return setmetatable({}, { __index = function() return function() end end }) end`;

const RUNS = {
  LibStub: `${loading(libStub)}
    local lib, old = LibStub:NewLibrary("A-1.0", "$Rev: 7 $") show(lib, old, LibStub:NewLibrary("A-1.0", 6))
    show(LibStub:NewLibrary("A-1.0", 8)) show(LibStub("A-1.0") == lib, LibStub("B", true))
    try(function() LibStub("B") end) try(LibStub.NewLibrary, LibStub, 1) try(LibStub.NewLibrary, LibStub, "C", "x")
    for name in LibStub:IterateLibraries() do show(name) end`,
  "AceOO-2.0": `${loading(libStub)} ${["AceLibrary", "AceOO-2.0"].map((name) => loading(join(ace2, name, `${name}.lua`))).join(" ")}
    local OO = AceLibrary("AceOO-2.0")
    local Loud, Named = OO.Mixin({ "Shout" }), OO.Interface({ Name = "function" })
    function Loud:Shout() return self:Name():upper() end
    local Pot = OO.Class(Loud, Named)
    function Pot.prototype:init(cups) Pot.super.prototype.init(self) self.cups = cups end
    function Pot.prototype:Name() return "pot of " .. self.cups end
    function Pot.prototype:ToString() return self:Name() end
    function Pot.prototype:Add(other) return Pot:new(self.cups + other.cups) end
    function Pot.prototype:IsLessThan(other) return self.cups < other.cups end
    local Kettle = OO.Class(Pot)
    function Kettle.prototype:Name() return "kettle, a " .. Kettle.super.prototype.Name(self) end
    local a, b = Pot:new(2), Kettle:new(3)
    show(a:Shout(), b:Shout(), tostring(a + b), a < Pot:new(5), OO.inherits(b, Pot), OO.inherits(a, Kettle), OO.inherits(b, Named))
    show((pcall(function() return OO.Class(Named):new() end)), (pcall(OO.Class, 1)))`,
  LibDeflate: `${loading(libStub)} ${loading(libDeflate)}
    local lib, text = LibStub("LibDeflate"), ""
    for i = 1, 600 do text = text .. (i * i % 97) .. string.char(i * 7 % 256) .. "kettle" end
    for _, level in ipairs({ 0, 1, 5, 9 }) do
      local packed = lib:CompressZlib(text, { level = level })
      show(lib:EncodeForPrint(packed), lib:DecompressZlib(packed) == text, lib:Adler32(packed))
      show(lib:DecodeForWoWAddonChannel(lib:EncodeForWoWAddonChannel(packed)) == packed, lib:DecompressZlib(packed:sub(1, -9)))
    end
    try(lib.CompressDeflate, lib, 1)`,
};

printRow("Library", "Lines of output", "Differences");
for (const [name, body] of Object.entries(RUNS)) {
  const [ours, real] = onBoth(`${GAME} ${body}`);
  const differences = real.filter((line, index) => line !== ours[index]).length + Math.abs(ours.length - real.length);
  printRow(name, real.length, differences);
  if (differences > 0) process.exitCode = 1;
}
