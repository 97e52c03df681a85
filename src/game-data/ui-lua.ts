import { compiledOf } from "../lua/compiled.js";
import { globalPath, skimChunk, type Value } from "../lua/skim.js";
import type { TreeFile } from "../tree/tree.js";
import type { BuildNames, GlobalKind } from "./build-names.js";
import { addFallbacks } from "./fallbacks.js";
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
  const isDeprecated = addFallbacks(names, file.text());
  skimChunk<never>(main, {
    followsMembersOf: isNamespace,
    text(text) {
      if (NAME.test(text)) names.read.add(text);
    },
    read(table, key) {
      const holder = globalPath(table);
      if (typeof key !== "string") return null;
      if (holder === "") names.read.add(key);
      else if (holder !== undefined && isNamespace(holder)) names.read.add(`${holder}.${key}`);
      else names.members.add(key);
      return null;
    },
    call(callee, args) {
      const path = globalPath(callee);
      if (!path) return null;
      names.called.add(path);
      // The documentation calls some arguments required that Blizzard's own code leaves out.
      const required = names.required.get(path);
      if (required) names.required.set(path, required.slice(0, args.length));
      return null;
    },
    store(_table, key, value, path, here) {
      if (path === undefined) {
        if (typeof key === "string") names.members.add(key);
        return;
      }
      if (!isDeprecated) names.lasting.add(path);
      names.required.delete(path);
      const isSet = atLogin && !here.scope().routine.madeAt && value !== undefined && value !== false;
      names.addGlobal(path, kindOf(value, path), isSet);
      if (path.includes(".") || path.startsWith("C_")) names.rebuilt.add(path);
    },
  });
}
