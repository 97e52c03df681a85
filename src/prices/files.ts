import { basename, dirname, extname, join } from "node:path";
import { FLAVOURS } from "../addon/flavours.js";
import { escapeAttribute } from "../addon/xml-syntax.js";
import { UsageError } from "../errors.js";
import { sealed } from "../tree/authorship.js";
import { GENERATED_MARK } from "./library.js";
import { checkLibraryOptions, type PriceLibraryOptions } from "./options.js";

export interface OutputOptions extends Omit<PriceLibraryOptions, "name"> {
  /** Default: the Lua file's name without its extension. */
  readonly name?: string | undefined;
  readonly toc?: boolean | undefined;
  /** For the TOC: numbers with commas between. */
  readonly interface?: string | undefined;
}

export type NamedOutputOptions = OutputOptions & PriceLibraryOptions;

const XML_NAME = "lib.xml";
const INTERFACE_OF_LUA_50 = 11200;

/** Fills in the library's name from its path, and checks all the options. */
export function resolveOutputOptions(output: string, options: OutputOptions): NamedOutputOptions {
  const named = { ...options, name: options.name ?? basename(output, extname(output)) };
  checkLibraryOptions(named);
  if (options.interface !== undefined && !options.toc) {
    throw new UsageError("interface applies only to a TOC", { fix: "Ask for one with toc, or leave interface out." });
  }
  if (options.interface !== undefined && !/^\d{5,6}(, *\d{5,6})*$/.test(options.interface)) {
    throw new UsageError("interface must be numbers with commas between, such as 11509,20400");
  }
  if (options.toc && /[\\/:*?"<>|]/.test(named.name)) {
    throw new UsageError(`the name ${named.name} cannot be a TOC's file name`, { fix: "Choose another name." });
  }
  if (options.toc && (extname(output).toLowerCase() !== ".lua" || /\p{Cc}/u.test(basename(output)))) {
    throw new UsageError("a TOC can only load a file whose name is one line ending in .lua", { file: output });
  }
  return named;
}

function tocText({ name, minor = 1, lua, interface: chosen }: NamedOutputOptions): string {
  const current = lua === "5.0" ? [INTERFACE_OF_LUA_50] : FLAVOURS.map(({ currentInterface }) => currentInterface);
  return `## Interface: ${(chosen?.split(/, */) ?? current).join(", ")}
## Title: Lib: ${name}
## Notes: Vendor sell prices for items
## Version: ${minor}
## LoadOnDemand: 1
## OptionalDeps: LibStub, Ace2
# ${GENERATED_MARK}. Do not edit.

${XML_NAME}
`;
}

function xmlText(luaFile: string): string {
  return `<Ui xmlns="http://www.blizzard.com/wow/ui/">
\t<!-- ${GENERATED_MARK}. Do not edit. -->
\t<Script file="${escapeAttribute(luaFile)}"/>
</Ui>
`;
}

/** The files that go beside the library, by path. */
export function companionFiles(output: string, options: NamedOutputOptions): Map<string, string> {
  if (!options.toc) return new Map();
  return new Map([
    [join(dirname(output), `${options.name}.toc`), sealed(tocText(options))],
    [join(dirname(output), XML_NAME), sealed(xmlText(basename(output)))],
  ]);
}
