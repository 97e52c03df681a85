import type { Machine } from "../machine.js";
import { addBaseFunctions } from "./base.js";
import { coroutineLibrary } from "./coroutine.js";
import { addErrorFunctions } from "./errors.js";
import { addLoadingFunctions } from "./loading.js";
import { mathLibrary } from "./math.js";
import { stringLibrary } from "./string.js";
import { tableLibrary } from "./table.js";

/** Lua's standard library, less all that could reach a file, a process or the machine's own state. */
export function openLibraries(machine: Machine): void {
  const { globals } = machine;
  addBaseFunctions(globals);
  addErrorFunctions(globals);
  addLoadingFunctions(globals);
  const strings = stringLibrary();
  machine.stringMetatable = machine.newTable();
  machine.stringMetatable.set("__index", strings);
  globals.set("string", strings);
  globals.set("table", tableLibrary());
  globals.set("math", mathLibrary());
  globals.set("coroutine", coroutineLibrary());
  globals.set("_G", globals);
  globals.set("_VERSION", "Lua 5.1");
}
