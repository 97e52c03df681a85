/**
 * The names in lower case that every client's Lua has: the standard library, the short forms of its members, and the
 * arguments that old clients and XML hand to a script. The game's other names start with a capital.
 */
const WORDS = new Set(
  `assert collectgarbage coroutine debug dofile error gcinfo getfenv getmetatable io ipairs load loadfile loadstring math
  module newproxy next os package pairs pcall print rawequal rawget rawset require select setfenv setmetatable string
  table tonumber tostring tostringall type unpack xpcall bit date difftime time foreach foreachi getn sort wipe format
  gmatch gsub abs acos asin atan atan2 ceil cos deg exp floor fmod frexp ldexp log log10 max min mod rad random randomseed
  fastrandom sin sqrt tan tinsert tremove getglobal setglobal message nop scrub pack this event arg jit utf8 _ _VERSION`.split(
    /\s+/,
  ),
);
const FAMILIES = /^(str[a-z]+\d*$|t[A-Z]|arg\d+$|debug[a-z]+$|[gs]et[a-z]+handler$)|secure|secret|^canaccess/;

export function isLuaName(name: string): boolean {
  return WORDS.has(name) || FAMILIES.test(name);
}

/** Whether a name starts as most methods of the game's frames do. For want of game data. */
export function isLikeWidgetMethod(name: string): boolean {
  return /^((Add|Set|Get|Is|Has|Can|Clear|Create|Start|Stop|Enable|Register|Unregister|Hook)[A-Z]|(Show|Hide|Enable|Disable|Raise|Lower)$)/.test(
    name,
  );
}
