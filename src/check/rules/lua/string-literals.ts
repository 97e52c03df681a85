import { lexLua, type Token } from "../../../lua/lexer.js";
import { BOM, toByteString } from "../../../tree/text.js";
import type { TreeFile } from "../../../tree/tree.js";

/** The strings of a Lua file, at their offsets in `readLines()`. Lexing is slow: ask only once a fault is likely. */
export function stringsIn(file: TreeFile): Token[] {
  const text = toByteString(file.readLines());
  const strings: Token[] = [];
  for (const token of lexLua(text.startsWith(BOM) ? " ".repeat(BOM.length) + text.slice(BOM.length) : text))
    if (token.kind === "string") strings.push(token);
  return strings;
}
