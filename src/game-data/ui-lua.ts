import { compiledOf } from "../lua/compiled.js";
import { outlineChunk } from "../lua/outline/outline.js";
import type { Call, Store, Value } from "../lua/outline/types.js";
import { calleeName, globalName, globalPath, is } from "../lua/outline/values.js";
import type { TreeFile } from "../tree/tree.js";
import type { BuildNames, GlobalKind } from "./build-names.js";
import { addFallbacks } from "./fallbacks.js";
import { isNamespace } from "./names.js";

const NAME = /^[A-Za-z_][\w-]*$/;

function kindOf(value: Value, name: string): GlobalKind {
  if (is(value, "function") || is(value, "table")) return value.kind;
  if (typeof value === "number") return "number";
  return name.endsWith("Mixin") ? "table" : "value";
}

/** The name of a global, or the path of a member of one of the game's namespaces. */
function pathOf(owner: Value, key: string): string | undefined {
  if (is(owner, "globals")) return key;
  const holder = globalPath(owner);
  return holder !== undefined && isNamespace(holder) ? `${holder}.${key}` : undefined;
}

function addCall(names: BuildNames, { value, args, hasOpenArgs }: Call): void {
  const path = is(value, "read") ? pathOf(value.owner, value.key) : undefined;
  if (path === undefined) return;
  names.called.add(path);
  // The documentation calls some arguments required that Blizzard's own code leaves out.
  const required = names.required.get(path);
  if (required && !hasOpenArgs) names.required.set(path, required.slice(0, args.length));
}

function addStore(names: BuildNames, { owner, key, value, scope }: Store, atLogin: boolean): string | undefined {
  if (typeof key !== "string") return undefined;
  const path = pathOf(owner, key);
  if (path === undefined) {
    if (NAME.test(key)) names.members.add(key);
    return undefined;
  }
  const isSet = atLogin && !scope.routine.madeAt && value !== undefined && value !== false;
  names.addGlobal(path, kindOf(value, path), isSet);
  names.required.delete(path);
  if (path.includes(".") || path.startsWith("C_")) names.rebuilt.add(path);
  return path;
}

function addBody(names: BuildNames, { owner, key, value, scope }: Store, calls: readonly Call[]): void {
  const holder = globalName(owner);
  if (!is(value, "function") || value.self || scope.routine.madeAt || typeof key !== "string") return;
  if (holder === undefined && !is(owner, "globals")) return;
  const [only, second] = calls.filter((call) => call.scope.routine === value);
  const [object] = only?.args ?? [];
  const isWrapper = only?.hasColon && !second && is(object, "parameter") && object.index === 0;
  names.bodies.set(holder === undefined ? key : `${holder}.${key}`, {
    print: value.prototype.constants.map(String).sort().join(" "),
    wraps: isWrapper ? calleeName(only) : undefined,
  });
}

/** Adds the names that one of Blizzard's Lua files sets and uses. */
export async function addLuaNames(names: BuildNames, file: TreeFile, atLogin: boolean): Promise<void> {
  const main = await compiledOf(file);
  if (!main) {
    // Too large, or in a newer dialect: it may define any word in it.
    for (const [word] of file.text().matchAll(/\w+/g)) names.doubtful.add(word);
    return;
  }
  const { globalReads, memberReads, stores, calls, texts, joins } = outlineChunk(main);
  const isDeprecated = addFallbacks(names, file.text());
  for (const { owner, key } of [...globalReads, ...memberReads]) {
    const path = pathOf(owner, key);
    if (path === undefined) names.members.add(key);
    else names.read.add(path);
  }
  for (const text of [...texts, ...stores.map(({ value }) => value), ...joins.flatMap(({ operands }) => operands)])
    if (typeof text === "string" && NAME.test(text)) names.held.add(text);
  for (const call of calls) addCall(names, call);
  for (const store of stores) {
    const path = addStore(names, store, atLogin);
    if (isDeprecated) continue;
    if (path !== undefined) names.lasting.add(path);
    addBody(names, store, calls);
  }
}
