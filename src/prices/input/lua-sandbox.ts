/** The global through which a data file's table constructors report. */
export const KEEP = "ADDONSMITH_KEEP";
/** The global that holds the functions below. */
export const SANDBOX = "ADDONSMITH_SANDBOX";

/**
 * Lua that lets an addon's file run without the game. An undefined global is a stand-in, which can be indexed, called
 * and assigned to. `run(source)` returns an error or nothing; `keepUnbuilt` evaluates the constructors that the run
 * did not reach; after `startDump`, `nextPiece` gives JSON, and whether it is of the tables that the file kept to itself.
 */
export const SANDBOX_SOURCE = String.raw`
local MOST_VALUES, DEEPEST, LONGEST_STRING, PIECE_LENGTH = 1e7, 50, 500, 30000
local globals, next, type, pcall, error, tostring, loadstring = _G, next, type, pcall, error, tostring, loadstring
local rawget, rawset, setmetatable, select = rawget, rawset, setmetatable, select
local find, format, gsub, sub, byte = string.find, string.format, string.gsub, string.sub, string.byte
local gmatch, concat, sort, wrap, yield = string.gmatch, table.concat, table.sort, coroutine.wrap, coroutine.yield

-- A stand-in's name, the stand-in that made it by being indexed, and the tables that it was called with.
local nameOf, parentOf, argumentsOf = {}, {}, {}
local behaviour = {}
local function standIn(name)
  local value = setmetatable({}, behaviour)
  nameOf[value] = name
  return value
end
local function member(parent, key)
  local value = rawget(parent, key) or standIn(key)
  rawset(parent, key, value)
  parentOf[value] = parent
  return value
end
function behaviour.__index(parent, key)
  if type(key) == "string" and find(key, "^[%a_][%w_]*$") then return member(parent, key) end
end
function behaviour.__call(callee, ...)
  for index = 1, select("#", ...) do
    local argument = select(index, ...)
    if type(argument) == "table" and not nameOf[argument] then
      local list = argumentsOf[callee] or {}
      argumentsOf[callee], list[#list + 1] = list, argument
    end
  end
  return member(callee, "result")
end
for _, event in ipairs({ "add", "sub", "mul", "div", "mod", "pow", "unm", "concat" }) do
  behaviour["__" .. event] = function(a, b) return standIn(nameOf[a] or nameOf[b]) end
end

tinsert, floor, ceil, strfind, strsub = table.insert, math.floor, math.ceil, find, sub
globals.format = format
COPPER_PER_SILVER, SILVER_PER_GOLD, COPPER_PER_GOLD = 100, 100, 10000
function getglobal(name) return globals[name] end
function setglobal(name, value) globals[name] = value end

local kept, keptNames = {}, {}
function ${KEEP}(name, value)
  if not kept[name] then keptNames[#keptNames + 1] = name end
  kept[name] = value
  return value
end
local sandbox, namespace, returned = {}, standIn("ns"), nil
${SANDBOX} = sandbox
local builtIn = {}
for _, value in next, globals do builtIn[value] = true end
setmetatable(globals, { __index = behaviour.__index })

function sandbox.run(source)
  local ok, result = pcall(loadstring(source, "=line"), "Addon", namespace)
  if not ok then return tostring(result) end
  returned = result
end

function sandbox.keptNames() return concat(keptNames, " ") end

function sandbox.keepUnbuilt(sources)
  for name, source in gmatch(sources, "(%S+) (%Z*)%z") do
    local ok, value = pcall(loadstring("return " .. source), "Addon", namespace)
    if ok then ${KEEP}(name, value) end
  end
end

local function quote(text)
  return '"' .. gsub(sub(text, 1, LONGEST_STRING), '[%c"\\]', function(c) return format("\\u%04x", byte(c)) end) .. '"'
end
local function numbersFirst(a, b)
  if type(a) == type(b) then return a < b end
  return type(a) == "number"
end

local function dump(underEveryName, writesKeyOne)
  local pending, count, values, isPrivate = {}, 0, 0, false
  local seen, open = {}, {}
  local function flush()
    yield(concat(pending, "", 1, count), isPrivate)
    count = 0
  end
  local function put(text)
    count = count + 1
    pending[count] = text
    if count == PIECE_LENGTH then flush() end
  end

  local function write(value, depth, isInEntry)
    values = values + 1
    if values > MOST_VALUES then error("its tables hold over " .. format("%d", MOST_VALUES) .. " values", 0) end
    if type(value) == "number" then return put(value - value == 0 and format("%.17g", value) or quote(tostring(value))) end
    if type(value) ~= "table" then return put(quote(type(value) == "function" and "a function" or tostring(value))) end
    local arguments = argumentsOf[value]
    if nameOf[value] and not arguments and next(value) == nil then return put(quote("<" .. nameOf[value] .. ">")) end
    -- Items may share a record, but a table with two names is one table.
    if builtIn[value] or open[value] or depth > DEEPEST or (seen[value] and not isInEntry) then return put("{}") end
    seen[value], open[value] = true, true

    local keys, isList = {}, not arguments
    for key, inner in next, value do
      local wasOnlyRead = parentOf[inner] == value and nameOf[inner] == key and next(inner) == nil and not argumentsOf[inner]
      if (type(key) == "number" or type(key) == "string") and not wasOnlyRead then keys[#keys + 1] = key end
    end
    sort(keys, numbersFirst)
    for index = 1, #keys do isList = isList and keys[index] == index end
    if writesKeyOne and not isInEntry then isList = false end
    put(isList and "[" or "{")
    for index = 1, #keys do
      local key = keys[index]
      if not isList then put(quote(type(key) == "number" and format("%.17g", key) or key) .. ":") end
      write(rawget(value, key), depth + 1, isInEntry or type(key) == "number" or find(key, "%d$") and find(key, "^%a*:?%d"))
      put(",")
    end
    if arguments then
      put('"argument":')
      write(arguments[2] and arguments or arguments[1], depth + 1, isInEntry)
    end
    put(isList and "]" or "}")
    open[value] = nil
  end

  local function document(names, tables)
    put("{")
    for index = 1, #names do
      local value = tables[names[index]]
      if type(value) == "table" and not builtIn[value] and (next(value) ~= nil or argumentsOf[value]) then
        if underEveryName then seen = {} end
        put(quote(names[index]) .. ":")
        write(value, 1, false)
        put(",")
      end
    end
    put("}")
    flush()
  end

  local given, names = {}, {}
  for name, value in next, globals do
    if type(name) == "string" then given[name] = value end
  end
  given["return"], given[given.ns and "..." or "ns"] = returned, namespace
  for name in next, given do names[#names + 1] = name end
  sort(names)
  document(names, given)
  isPrivate = true
  document(keptNames, kept)
end

function sandbox.startDump(underEveryName, writesKeyOne)
  sandbox.nextPiece = wrap(function() dump(underEveryName, writesKeyOne) end)
end`;
