const BUILT_IN = /^(?:nil|any|boolean|bool|string|number|integer|int|function|table|thread|userdata|unknown|self)$/;
const FILLER = /^(?:the|a|an|if|whether|of|to|for|that|which|in|is|are|with|when|on|from|or|and|this|as|by)$/i;
const ATOM = /"[^"]*"|'[^']*'|`[^`]*`|\.\.\.\w*|-?[\w*]+(?:[.-][\w*]+)*/y;
const JOINER = /\s*\|\s*/y;
const RESULT_MARK = /\s*:\s*/y;
const FURTHER_RESULT = /,\s*/y;

function skip(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : at;
}

/** The index after the bracket that closes the one at `start`, or `start` if none is opened or closed. */
function skipBrackets(text: string, start: number): number {
  if (!/[(<[{]/.test(text[start] ?? "")) return start;
  for (let at = start, depth = 0; at < text.length; at += 1) {
    if ("(<[{".includes(text.charAt(at))) depth += 1;
    else if (")>]}".includes(text.charAt(at)) && --depth === 0) return at + 1;
  }
  return start;
}

/** The length of the LuaLS type that starts the text: `string?`, `table<K, V>[]`, `fun(a: number): boolean`. */
function typeLength(text: string): number {
  let end = 0;
  let inResults = false;
  for (let start = 0; ; ) {
    let at = skip(ATOM, text, start);
    for (let before = -1; at > before; ) {
      before = at;
      at = at > start && text[at] === "?" ? at + 1 : skipBrackets(text, at);
    }
    if (at === start) return end;
    end = at;
    const takesResult = inResults || text.startsWith("fun(", start);
    start = skip(JOINER, text, end);
    if (start === end && takesResult) {
      start = skip(RESULT_MARK, text, end);
      inResults ||= start > end;
    }
    if (start === end && inResults) start = skip(FURTHER_RESULT, text, end);
    if (start === end) return end;
  }
}

/** Whether the text is Lua's own types and nothing else: `string or table`, `table/nil`. */
export function isBuiltInList(text: string): boolean {
  return text.split(/\s*[|/,]\s*(?:or\s+)?|\s+or\s+/).every((word) => BUILT_IN.test(word.replace(/\[\]$|\?$/, "")));
}

export function isFillerWord(word: string): boolean {
  return FILLER.test(word);
}

export function splitType(text: string): [type: string, rest: string] {
  const length = typeLength(text);
  return [text.slice(0, length), text.slice(length)];
}

/**
 * Splits off a leading type, if there is one. After a name LuaLS expects a type and LuaDoc a description, and files
 * mix the two, so a lone word counts as a type only where it does not read as the start of a sentence.
 */
export function splitLikelyType(text: string, isAnnotation: boolean): [type: string | undefined, rest: string] {
  const loose = /^(?:[([](?<enclosed>[\w/|, ]+)[)\]]|(?<listed>\w+(?: or \w+)+)(?= - ))(?=[\s:]|$)/.exec(text);
  const written = loose?.groups?.enclosed ?? loose?.groups?.listed;
  if (written !== undefined && isBuiltInList(written)) return [written, text.slice(loose?.[0].length)];
  const [type, rest] = splitType(text);
  const standsApart = /^(?:[ \t]*(?:\n|$)|\s+[#@-]|\t| {2})/.test(rest);
  const isCompound = /^\w.*(?:\||\?$|\[\]|<.*>)|^fun\(/.test(type);
  const nextWord = /^\s+(\w+)/.exec(rest)?.[1] ?? "";
  const readsAsProse =
    isFillerWord(type) ||
    (/^[A-Za-z][a-z]*$/.test(type) &&
      /^(?!if)[a-z]/.test(nextWord) &&
      isFillerWord(nextWord) &&
      !/^(?:the|an?|whether)$/.test(nextWord));
  const isType = isAnnotation
    ? BUILT_IN.test(type) || isCompound || !readsAsProse
    : isCompound || (BUILT_IN.test(type) && standsApart);
  return type !== "" && isType && /^(?:[\s,:#@]|$)/.test(rest) ? [type, rest] : [undefined, text];
}
