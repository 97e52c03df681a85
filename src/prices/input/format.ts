import { InputError } from "../../errors.js";

export type PriceFormat = "csv" | "json" | "json lines" | "lua";

/** Of Lua, JSON or CSV. One that is not closed runs to the end. */
const COMMENT = /\s+|--\[(=*)\[[\s\S]*?(?:\]\1\]|$)|\/\*[\s\S]*?(?:\*\/|$)|(?:--|\/\/|#).*/y;
/** Not a title such as `[Prices]`. */
const JSON_START = /^(?:\[\s*(?:[[{\]]|(?:null|-?\d+|"[^"\n]*")\s*[,\]]|$)|\{\s*(?:["'}/]|[\w$]+\s*:|$))/;
/** Within one document, a comma would stand between. */
const SEVERAL_OBJECTS = /\}(?:[ \t]*\n\s*\{|\{")/;
const LUA_START = /^(?:\{\s*(?:[[{]|--|\w+\s*[=,])|local +(?:function +\w+ *\(|[\w, ]+=))/;
const LUA_STATEMENT = /^[ \t]*(?:return\s*\{|(?:local +)?[\w.[\]"']+ *=\s*(?:[\w.]+ or )?\{|[\w.]+\[\d+\] *= *\d)/m;

export function withoutLeadingComments(text: string): string {
  let end = 0;
  for (COMMENT.lastIndex = 0; COMMENT.test(text); ) end = COMMENT.lastIndex;
  return text.slice(end);
}

/** Tells the format from the start of the text. The name settles only what that leaves open. */
export function formatOf(head: string, file: string): PriceFormat {
  if (/^\s*```/.test(head)) {
    throw new InputError("the data is in a Markdown code fence", { file, line: 1, fix: "Remove the lines with ```." });
  }
  const text = withoutLeadingComments(head);
  if (text !== "" && JSON_START.test(text) && !/^\s*--/.test(head))
    return SEVERAL_OBJECTS.test(text) ? "json lines" : "json";
  const isNamedLua = /\.lua(\.gz)?$/i.test(file) && /[={(]/.test(head);
  return isNamedLua || LUA_START.test(text) || LUA_STATEMENT.test(head) ? "lua" : "csv";
}
