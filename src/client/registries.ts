import { libraryCallsOf } from "../addon/library-calls.js";
import { Table } from "../interpreter/table.js";
import { UNKNOWN } from "../interpreter/values.js";
import type { Installation } from "./installation.js";
import type { Session } from "./session.js";

/** The globals through which libraries are found. Each keeps them in its field `libs`. */
export const REGISTRIES: readonly string[] = ["LibStub", "AceLibrary"];

/** The tables from a library's name to the library. */
export function libraryLists({ machine }: Session): Table[] {
  return REGISTRIES.flatMap((name) => {
    const registry = machine.globals.get(name);
    const list = registry instanceof Table ? registry.get("libs") : undefined;
    return list instanceof Table ? [list] : [];
  });
}

const providersIn = new WeakMap<Installation["outlines"], Map<string, string>>();

/** The first loaded file that registers a library, going by its text. */
export function providerOf({ tree, outlines }: Installation, library: string): string | undefined {
  const providers = providersIn.get(outlines) ?? new Map<string, string>();
  for (const path of providersIn.has(outlines) ? [] : [...outlines.keys()].reverse()) {
    const file = tree.get(path);
    for (const name of file ? libraryCallsOf(file).provides : []) providers.set(name, path);
  }
  providersIn.set(outlines, providers);
  return providers.get(library);
}

/** Unseen code may register any library. Those that the addons have themselves are left for them to make. */
export function openRegistries(session: Session): void {
  for (const list of libraryLists(session))
    list.beyond ??= (name) => (providerOf(session.installation, name) === undefined ? UNKNOWN : undefined);
}
