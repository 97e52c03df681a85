import { BYTES } from "./budget.js";
import { referencesIn } from "./either.js";
import type { Machine } from "./machine.js";
import type { Value } from "./values.js";

const MOST_USES = 8;

/** Code that the run does not follow has this value now. It may run any function that it can reach from there. */
export function handOver(machine: Machine, value: Value): void {
  const { handedOver } = machine;
  for (const reference of referencesIn(value)) {
    if (!handedOver.has(reference)) handedOver.set(reference, machine.instructions);
  }
}

/** As `handOver`, for code that may also add to a table. */
export function loseSightOf(machine: Machine, value: Value): void {
  handOver(machine, value);
  for (const reference of referencesIn(value)) if (reference.type === "table") reference.isOpen = true;
}

/** Unknown code may make something under a name that it is given, or run a string as code. */
export function handOverStrings(machine: Machine, args: readonly Value[]): void {
  const { stringsGiven } = machine;
  for (const text of args) {
    if (typeof text !== "string") continue;
    const earlier = stringsGiven.get(text);
    const site = machine.frame?.site;
    if (earlier?.some(({ moment }) => moment.site?.pc === site?.pc) || (earlier?.length ?? 0) >= MOST_USES) continue;
    machine.budget.allocate(BYTES.gap);
    stringsGiven.set(text, [...(earlier ?? []), { args, moment: machine.now }]);
  }
}
