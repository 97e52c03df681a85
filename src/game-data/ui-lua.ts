import { compiledOf } from "../lua/compiled.js";
import { globalPath, skimChunk, type Value } from "../lua/skim.js";
import type { TreeFile } from "../tree/tree.js";
import type { BuildNames, GlobalKind } from "./build-names.js";
import { isNamespace } from "./names.js";

const NAME = /^[A-Za-z_][\w-]*$/;

function kindOf(value: Value<never>, name: string): GlobalKind {
  const kind = typeof value === "object" ? value?.kind : undefined;
  if (kind === "function" || kind === "table") return kind;
  return name.endsWith("Mixin") ? "table" : "value";
}

/** Adds the globals that one of Blizzard's Lua files sets. */
export async function addLuaNames(names: BuildNames, file: TreeFile, atLogin: boolean): Promise<void> {
  const main = await compiledOf(file);
  if (!main) {
    // Too large, or in a newer dialect: it may define any word in it.
    for (const [word] of file.text().matchAll(/\w+/g)) names.doubtful.add(word);
    return;
  }
  skimChunk<never>(main, {
    followsMembersOf: isNamespace,
    text(text) {
      if (NAME.test(text)) names.read.add(text);
    },
    read(table, key) {
      if (globalPath(table) === "") names.read.add(String(key));
      return null;
    },
    store(_table, _key, value, path, here) {
      if (path === undefined) return;
      const isSet = atLogin && !here.scope().routine.madeAt && value !== undefined && value !== false;
      names.addGlobal(path, kindOf(value, path), isSet);
      if (path.includes(".") || path.startsWith("C_")) names.rebuilt.add(path);
    },
  });
}
