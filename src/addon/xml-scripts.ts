import { type Prototype, readChunk } from "../lua/bytecode.js";
import { awaitCompiler, compileLua } from "../lua/compiler.js";
import type { Compilation, LuaSyntaxFault } from "../lua/vm.js";
import { fromByteString } from "../tree/text.js";
import { perFile } from "../tree/tree.js";
import { type EmbeddedLua, holdersOfLua, luaIn, uiXmlOf, type XmlElement } from "./xml.js";

/** The Lua inside one element of XML, compiled. */
export interface XmlScript extends EmbeddedLua {
  readonly element: XmlElement;
  /** Its line counts from the script's first. */
  readonly fault: LuaSyntaxFault | undefined;
  /** The main chunk of a `Script`. A handler or a binding is the first function within it. */
  readonly main: Prototype | undefined;
}

/** Any other handler gets `self` and further arguments, whose names are taken for globals. */
const PARAMETERS = new Map([
  ["onevent", "self, event, ..."],
  ["onattributechanged", "self, name, value, ..."],
  ["binding", "keystate, ..."],
]);

function compile(source: string): Promise<Compilation> {
  return compileLua(source.length, () => fromByteString(source), true);
}

async function compileScript(element: XmlElement, lua: EmbeddedLua): Promise<XmlScript> {
  const parameters = PARAMETERS.get(element.name) ?? "self, ...";
  const isHandler = element.name !== "script";
  const { bytecode, fault } = await compile(
    isHandler ? `return function(${parameters}) ${lua.source}\nend` : lua.source,
  );
  // The compiler's words on the bare source do not speak of the function around it.
  const plainFault = fault && isHandler ? (await compile(lua.source)).fault : undefined;
  return { ...lua, element, fault: plainFault ?? fault, main: bytecode && readChunk(Buffer.from(bytecode.buffer)) };
}

/** The inline scripts, handlers and key bindings of an XML file, each compiled once for all that want to know of it. */
export const xmlScriptsOf = perFile(async (file): Promise<XmlScript[]> => {
  const { root } = uiXmlOf(file);
  const holders = root ? holdersOfLua(root) : [];
  const text = holders.length > 0 ? file.text() : "";
  const scripts = holders.flatMap((element) => {
    const lua = luaIn(element, text);
    return lua ? compileScript(element, lua) : [];
  });
  return awaitCompiler(Promise.all(scripts));
});
