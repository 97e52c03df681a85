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

/** The loaded file that registers a library, going by its text. */
export function providerOf({ tree, chunks }: Installation, library: string): string | undefined {
  return [...chunks.keys()].find((path) => {
    const file = tree.get(path);
    return file !== undefined && libraryCallsOf(file).provides.includes(library);
  });
}

/** Unseen code may register any library. Those that the addons have themselves are left for them to make. */
export function openRegistries(session: Session): void {
  for (const list of libraryLists(session)) {
    const answers = new Map<string, boolean>();
    list.beyond ??= (name) => {
      if (!answers.has(name)) answers.set(name, providerOf(session.installation, name) !== undefined);
      return answers.get(name) ? undefined : UNKNOWN;
    };
  }
}
