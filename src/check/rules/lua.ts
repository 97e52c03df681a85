import { LIMITS } from "../../limits.js";
import { compilationOf } from "../../lua/compiled.js";
import { compileLua } from "../../lua/compiler.js";
import type { LuaDialect } from "../../lua/lexer.js";
import { type NewerSyntax, syntaxNewerThan50, withoutNestedBrackets } from "../../lua/lua50.js";
import type { LuaSyntaxFault } from "../../lua/vm.js";
import { fromByteString, toByteString, withoutBom } from "../../tree/text.js";
import type { TreeFile } from "../../tree/tree.js";

export interface LuaVerdict {
  readonly refused: LuaSyntaxFault | undefined;
  readonly tooNew: readonly NewerSyntax[];
}

export const isTooLargeToCompile = (file: TreeFile): boolean => file.size > LIMITS.luaBytes;

/** A build calls this as soon as a Lua file is final, so that the answer is there when the check asks. */
export function compileAhead(file: TreeFile): void {
  if (!isTooLargeToCompile(file)) void compilationOf(file);
}

/** What the client's compiler would say of a chunk. */
export async function judgeLua(file: TreeFile, dialect: LuaDialect): Promise<LuaVerdict> {
  if (dialect === "5.1") return { refused: (await compilationOf(file)).fault, tooNew: [] };
  const text = toByteString(withoutBom(file.read()));
  const { fault } = await compileLua(text.length, () => fromByteString(withoutNestedBrackets(text)), false);
  return { refused: fault, tooNew: syntaxNewerThan50(text) };
}
