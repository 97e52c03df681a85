import type { Flavour } from "../addon/flavours.js";
import type { LoadGraph } from "../addon/load-graph.js";
import { directivesNamed, listValues, type Toc, tocOf } from "../addon/toc.js";
import { oldestInterface, tocAsRead } from "../addon/toc-view.js";
import { type ClientNames, loadGameData } from "../game-data/names.js";
import { NOT_KNOWN } from "../interpreter/faults.js";
import type { Compiler } from "../interpreter/machine.js";
import { type Prototype, readChunk } from "../lua/bytecode.js";
import { compiledOf, filesToFollow } from "../lua/compiled.js";
import { LuaVm } from "../lua/vm.js";
import { fromByteString } from "../tree/text.js";
import { type FileTree, perFile } from "../tree/tree.js";

export interface InstalledAddon {
  readonly name: string;
  readonly graph: LoadGraph;
  /** As this client reads it. */
  readonly toc: Toc;
}

/** The addons of one client, with their Lua compiled. */
export interface Installation {
  readonly tree: FileTree;
  readonly flavour: Flavour;
  readonly names: ClientNames | undefined;
  /** By name in lower case, in the order in which the client takes them. */
  readonly addons: ReadonlyMap<string, InstalledAddon>;
  /** By path. It lacks files that do not compile or are too large to follow. */
  readonly chunks: ReadonlyMap<string, Prototype>;
  /** For `loadstring` and the Lua inside XML. */
  readonly compile: Compiler;
}

export function listed({ toc }: InstalledAddon, directive: RegExp): string[] {
  return directivesNamed(toc, directive).flatMap(listValues);
}

export function loadsOnDemand(addon: InstalledAddon): boolean {
  return listed(addon, /^LoadOnDemand$/i).some((value) => !/^(0|false|no)$/i.test(value));
}

const usesLoadstring = perFile((file) => file.read().includes("loadstring"));
const embedsLua = perFile((file) => /<\/(\w+:)?(Script|OnLoad|OnEvent)\s*>/i.test(file.text()));

let sharedVm: Promise<LuaVm> | undefined;

/** A run cannot wait for the compiler's thread, so it gets a compiler on this one if its code may need it. */
async function compilerIf(isNeeded: boolean): Promise<Compiler> {
  if (isNeeded) sharedVm ??= LuaVm.create();
  const vm = isNeeded ? await sharedVm : undefined;
  return (source) => {
    if (!vm) throw NOT_KNOWN;
    const { bytecode, fault } = vm.compile(fromByteString(source), true);
    return bytecode ? readChunk(Buffer.from(bytecode.buffer)) : (fault ?? { line: 1, message: "not enough memory" });
  };
}

/** `graphs` are all of one flavour. */
export async function install(tree: FileTree, flavour: Flavour, graphs: readonly LoadGraph[]): Promise<Installation> {
  const addons = graphs.flatMap((graph): [string, InstalledAddon][] => {
    const file = tree.get(graph.toc);
    return file
      ? [[graph.addon.toLowerCase(), { name: graph.addon, graph, toc: tocAsRead(tocOf(file), flavour) }]]
      : [];
  });
  const files = graphs
    .flatMap(({ nodes }) => nodes)
    .flatMap(({ path, kind, status }) => {
      const file = status === "found" && kind !== "other" ? tree.get(path) : undefined;
      return file ? { path, kind, file } : [];
    });
  const followed = filesToFollow(tree);
  const compiling = files
    .filter(({ file }) => followed.has(file))
    .map(async ({ path, file }): Promise<[string, Prototype][]> => {
      const chunk = await compiledOf(file);
      return chunk ? [[path, chunk]] : [];
    });
  const needsCompiler = files.some(({ kind, file }) => (kind === "lua" ? usesLoadstring : embedsLua)(file));
  const [compile, chunks] = await Promise.all([compilerIf(needsCompiler), Promise.all(compiling)]);
  addons.sort(([a], [b]) => (a < b ? -1 : 1));
  const names = loadGameData()?.namesFor(
    flavour,
    Math.max(0, ...addons.map(([, { toc }]) => oldestInterface(toc, flavour) ?? 0)),
  );
  return { tree, flavour, names, addons: new Map(addons), chunks: new Map(chunks.flat()), compile };
}
