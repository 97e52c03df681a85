import type { Table } from "../table.js";
import { Builtin, type BuiltinBody, type Value } from "../values.js";

/** Adds functions to a table. `unknownResults` is as for Builtin. */
export function define(
  table: Table,
  bodies: Readonly<Record<string, BuiltinBody>>,
  unknownResults?: readonly Value[],
): void {
  for (const [name, body] of Object.entries(bodies)) table.set(name, new Builtin(name, body, unknownResults));
}
