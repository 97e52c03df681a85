import { embeddedLua, uiXmlOf } from "../../../addon/xml.js";
import { LIMITS } from "../../../limits.js";
import { compilationOf } from "../../../lua/compiled.js";
import type { LuaDialect } from "../../../lua/lexer.js";
import { fromByteString } from "../../../tree/text.js";
import { perFile, TreeFile } from "../../../tree/tree.js";
import type { Place } from "../../finding.js";
import { perSubject } from "../../subject.js";
import { legibleFiles, placesIn, type ReadFile } from "../files/read-files.js";

/** A Lua file, or a script in XML, as the clients of one dialect read it. */
export interface Chunk extends ReadFile {
  readonly source: TreeFile;
  readonly firstLine: number;
  readonly dialect: LuaDialect;
}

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

export const chunksRead = perSubject((subject): Chunk[] =>
  legibleFiles(subject).flatMap((read) => {
    if (read.syntax === "toc") return [];
    const sources = read.syntax === "xml" ? scriptsIn(read.file) : [{ source: read.file, firstLine: 1 }];
    return [...new Set(Array.from(read.flavours, ({ lua }) => lua))].flatMap((dialect) => {
      const flavours = new Set([...read.flavours].filter(({ lua }) => lua === dialect));
      return sources.map((source) => ({ ...read, ...source, flavours, dialect }));
    });
  }),
);

/** `line` counts from the start of the chunk. */
export function placesInChunk(chunk: Chunk, line = 1): Place[] {
  return placesIn(chunk, chunk.firstLine + line - 1);
}
