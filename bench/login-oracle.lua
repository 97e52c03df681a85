-- Runs addons' Lua files in real Lua 5.1, with a stand-in that accepts anything for each of the game's names.
-- Reads lines of "nil NAME" (a global that starts as nil) and "run ADDON<tab>PATH".
-- Writes "set NAME" for each global that the code makes, and "fail PATH<tab>MESSAGE" for each file that fails.
local lines, write, open, sethook, setfenv, loadstring, pcall = io.lines, io.write, io.open, debug.sethook, setfenv, loadstring, pcall

local anything = {}
local function new() return setmetatable({}, anything) end
local function one() return 1 end
anything.__index = function(self, key)
  if type(key) ~= "string" then return nil end
  rawset(self, key, new())
  return rawget(self, key)
end
anything.__call = function() return new(), new(), new(), new() end
anything.__concat = function() return "text" end
for _, event in ipairs({ "add", "sub", "mul", "div", "mod", "unm" }) do anything["__" .. event] = one end

local function copy(source) local t = {} for key, value in pairs(source) do t[key] = value end return t end
local function mixIn(object, ...)
  for i = 1, select("#", ...) do for key, value in pairs((select(i, ...))) do object[key] = value end end
  return object
end
local function wipe(t) for key in pairs(t) do t[key] = nil end return t end
local function split(separators, text)
  local pieces = {}
  for piece in tostring(text):gmatch("[^" .. separators:gsub("%p", "%%%0") .. "]+") do pieces[#pieces + 1] = piece end
  return unpack(pieces)
end
local function text() return "Name", "NAME", 1 end

local game = { string = string, table = table, math = math, coroutine = coroutine, print = one }
for name in ([[assert error getfenv getmetatable ipairs next pairs pcall rawequal rawget rawset select setfenv
  setmetatable tonumber tostring type unpack xpcall]]):gmatch("%S+") do game[name] = _G[name] end
for name, value in pairs(string) do game["str" .. name], game[name] = value, name ~= "dump" and value or nil end
mixIn(game, copy(math), {
  tinsert = table.insert, tremove = table.remove, sort = table.sort, getn = table.getn, wipe = wipe, strsplit = split,
  Mixin = mixIn, CreateFromMixins = function(...) return mixIn({}, ...) end,
  GetLocale = function() return "enUS" end, GetRealmName = text, UnitName = text, UnitClass = text, UnitRace = text,
  UnitFactionGroup = text, GetCurrentRegion = one, GetTime = one, time = one,
  GetBuildInfo = function() return "1.0.0", "1", "", tonumber(arg[1]) end,
  WOW_PROJECT_ID = tonumber(arg[2]), WOW_PROJECT_MAINLINE = 1, WOW_PROJECT_CLASSIC = 2,
})
table.wipe, string.split = wipe, split

local absent, globals, tables = { io = true, LibStub = true }, {}, {}
game._G = globals
game.loadstring = function(...) local chunk, message = loadstring(...) return chunk and setfenv(chunk, globals), message end
setmetatable(globals, {
  __index = function(_, name)
    if game[name] == nil and not absent[name] and type(name) == "string" then game[name] = new() end
    return game[name]
  end,
  __newindex = function(_, name, value)
    -- One that was read first may be the game's, and is wrapped or extended.
    if game[name] == nil or type(value) == "table" then write("set ", tostring(name), "\n") end
    rawset(globals, name, value)
  end,
})

for line in lines() do
  local name, addon, path = line:match("^nil (.*)"), line:match("^run (.*)\t(.*)")
  if name then
    absent[name] = true
  else
    tables[addon] = tables[addon] or {}
    local file = assert(open(path, "rb"))
    local chunk, message = game.loadstring((file:read("*a"):gsub("^\239\187\191", "")), "@" .. path)
    file:close()
    local ok = chunk ~= nil
    sethook(function() error("too long") end, "", 2e7)
    if ok then ok, message = pcall(chunk, addon, tables[addon]) end
    sethook()
    if not ok then write("fail ", path, "\t", (tostring(message):gsub("%s", " ")), "\n") end
  end
end
