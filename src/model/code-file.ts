import type { Flavour } from "../addon/flavours.js";
import { xmlScriptsOf } from "../addon/xml-scripts.js";
import { outlineOf } from "../lua/compiled.js";
import { outlineChunk } from "../lua/outline/outline.js";
import type { Outline } from "../lua/outline/types.js";
import { perFile, type TreeFile } from "../tree/tree.js";
import { type XmlOutline, xmlOutlineOf } from "./xml-outline.js";

/** A Lua or XML file that some client loads as part of an addon. */
export interface CodeFile {
  readonly addon: string;
  readonly path: string;
  readonly file: TreeFile;
  readonly isLibrary: boolean;
  /** Its place among the addon's files. */
  readonly order: number;
  /** The clients that load it. */
  readonly flavours: ReadonlySet<Flavour>;
  /** One for a Lua file, and one for each script of an XML file. */
  readonly outlines: readonly Outline[];
  readonly xml: XmlOutline | undefined;
  /** False if it is broken, too large or holds its code in strings, so that only its text tells what it may define. */
  readonly isFollowed: boolean;
}

type Contents = Pick<CodeFile, "outlines" | "xml" | "isFollowed">;

export const NOT_FOLLOWED: Contents = { outlines: [], xml: undefined, isFollowed: false };

export async function luaContents(file: TreeFile): Promise<Contents> {
  const outline = await outlineOf(file);
  return outline ? { outlines: [outline], xml: undefined, isFollowed: true } : NOT_FOLLOWED;
}

export const xmlContents = perFile(async (file): Promise<Contents> => {
  const [xml, scripts] = [xmlOutlineOf(file), await xmlScriptsOf(file)];
  const outlines = scripts.flatMap(({ main, line }) => (main ? outlineChunk(main, line) : []));
  return { outlines, xml, isFollowed: xml !== undefined && outlines.length === scripts.length };
});
