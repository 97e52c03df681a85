import { embeddedLua, uiXmlOf } from "../../../addon/xml.js";
import { LIMITS } from "../../../limits.js";
import { compilationOf } from "../../../lua/compiled.js";
import type { LuaDialect } from "../../../lua/lexer.js";
import { fromByteString } from "../../../tree/text.js";
import { perFile, TreeFile } from "../../../tree/tree.js";
import type { Subject } from "../../subject.js";
import { legibleFiles, type ReadFile } from "../files/read-files.js";

export const isTooLargeToCompile = (file: TreeFile): boolean => file.size > LIMITS.luaBytes;

/** A build calls this as soon as a Lua file is final, so that the answer is there when the check asks. */
export function compileAhead(file: TreeFile): void {
  if (!isTooLargeToCompile(file)) void compilationOf(file);
}

const scriptsIn = perFile((file) => {
  const { root } = uiXmlOf(file);
  const scripts = root ? embeddedLua(root, file.text()) : [];
  return scripts.map(({ source, line }) => ({ source: TreeFile.of(fromByteString(source)), firstLine: line }));
});

/** A Lua file, or each script of an XML file. */
export function chunksIn({ file, syntax }: ReadFile): readonly { source: TreeFile; firstLine: number }[] {
  return syntax === "xml" ? scriptsIn(file) : [{ source: file, firstLine: 1 }];
}

/** The files whose Lua is compiled in this dialect, each with only the clients that do so. */
export function readAs(dialect: LuaDialect, subject: Subject): ReadFile[] {
  return legibleFiles(subject).flatMap((read) => {
    if (read.syntax === "toc" || (read.syntax === "lua" && isTooLargeToCompile(read.file))) return [];
    const flavours = read.flavours.filter(({ lua }) => lua === dialect);
    return flavours.length > 0 ? { ...read, flavours } : [];
  });
}
