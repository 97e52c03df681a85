import { InputError } from "../../errors.js";

export type PriceFormat = "csv" | "json" | "json lines" | "lua";

const JSON_COMMENTS = /^(?:\s|\/\/.*\n|\/\*[\s\S]*?\*\/)*/;
/** Not a title such as `[Prices]`. */
const JSON_START = /^(?:\[\s*(?:[[{\]]|(?:null|-?\d+|"[^"\n]*")\s*[,\]]|$)|\{\s*(?:["'}/]|[\w$]+\s*:|$))/;
/** Within one document, a comma would stand between. */
const SEVERAL_OBJECTS = /\}(?:[ \t]*\n\s*\{|\{")/;
const BARE_LUA_TABLE = /^\s*(?:--.*\n\s*)*\{\s*(?:[[{]|--|\w+\s*[=,])/;
const LUA_STATEMENT = /^[ \t]*(?:return\s*\{|(?:local +)?[\w.[\]"']+ *=\s*(?:[\w.]+ or )?\{|[\w.]+\[\d+\] *= *\d)/m;

/** Tells the format from the start of the text. The name settles only what that leaves open. */
export function formatOf(head: string, file: string): PriceFormat {
  if (/^\s*```/.test(head)) {
    throw new InputError("the data is in a Markdown code fence", { file, line: 1, fix: "Remove the lines with ```." });
  }
  const text = head.replace(JSON_COMMENTS, "");
  if (text !== "" && JSON_START.test(text)) return SEVERAL_OBJECTS.test(text) ? "json lines" : "json";
  const isNamedLua = /\.lua(\.gz)?$/i.test(file) && /[={(]/.test(head);
  return isNamedLua || BARE_LUA_TABLE.test(head) || LUA_STATEMENT.test(head) ? "lua" : "csv";
}
