import type { Outline, Read, Value } from "../lua/outline/types.js";
import { calleeName, globalName, is, isWithin, outlineAt } from "../lua/outline/values.js";
import { lazily, remembering } from "./maps.js";
import type { Origins } from "./origins.js";
import type { VisibleCode } from "./visible-code.js";

/** So many undefined names in one file, or files with one such name, are a habit and no slip. */
const HABIT = 3;

/** Says where a global that nothing defines may yet have a value, through `setfenv` or a copy into `_G`. */
export class Environments {
  constructor(
    private readonly code: VisibleCode,
    private readonly origins: Origins,
    private readonly isUndefined: (name: string) => boolean,
  ) {}

  /** What the addon gives globals of its own. A whole file, the game's code and code from a string are left out. */
  private readonly targets = lazily(() => {
    const { code, origins } = this;
    const isLoaded = (value: Value): boolean => is(value, "call") && calleeName(value) === "loadstring";
    const calls = code.callsNamed("setfenv").filter((call) => !code.fileAt(call).isLibrary);
    return calls
      .flatMap(({ args }) => origins.of(args[0]))
      .filter((target) => typeof target !== "number" && !globalName(target) && !isLoaded(target));
  });

  private isMentioned(name: string): boolean {
    return this.code.storesNamed(name).length > 0 || this.code.hasText(name);
  }

  private readonly reliesOnEnvironment = remembering(({ globalReads }: Outline): boolean => {
    const names = [...new Set(globalReads.map(({ key }) => key))];
    return names.filter((name) => this.isUndefined(name) && this.isMentioned(name)).length >= HABIT;
  });

  /** Whether the code here may see globals of the addon's making, of whatever name. */
  mayApplyAt(read: Read): boolean {
    const targets = this.targets();
    return (
      targets.length > 0 &&
      (targets.some((target) => isWithin(read, target)) || this.reliesOnEnvironment(outlineAt(read)))
    );
  }

  maySupply(read: Read): boolean {
    const { code } = this;
    if (!this.isMentioned(read.key)) return false;
    const isWidelyUsed = new Set(code.globalReadsNamed(read.key).map(outlineAt)).size >= HABIT;
    return (
      this.mayApplyAt(read) ||
      (isWidelyUsed && this.targets().length > 0) ||
      (code.copiesToGlobals() && code.hasOwnMember(read.key))
    );
  }
}
