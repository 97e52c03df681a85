import { functionsIn, type Prototype } from "./bytecode.js";
import { argB, argBx, FIRST_CONSTANT, Op, opOf } from "./opcodes.js";

/** The globals that a chunk assigns anywhere, by their bare names. */
export function assignedGlobals(main: Prototype): string[] {
  const names: string[] = [];
  for (const prototype of functionsIn(main)) {
    for (const instruction of prototype.code)
      if (opOf(instruction) === Op.SetGlobal) names.push(String(prototype.constants[argBx(instruction)]));
  }
  return names;
}

/** Whether a chunk may assign a global or a field of this name, in any table. */
export function mayAssign(main: Prototype, name: string): boolean {
  return functionsIn(main).some(({ code, constants }) => {
    const constant = constants.indexOf(name);
    // A later constant is loaded into a register first, where it cannot be followed.
    if (constant < 0 || constant >= FIRST_CONSTANT) return constant >= 0;
    return code.some((instruction) =>
      opOf(instruction) === Op.SetGlobal
        ? argBx(instruction) === constant
        : opOf(instruction) === Op.SetTable && argB(instruction) === constant + FIRST_CONSTANT,
    );
  });
}
