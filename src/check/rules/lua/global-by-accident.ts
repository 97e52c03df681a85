import type { Store } from "../../../lua/outline/types.js";
import { is, isBare } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { isLuaName } from "../../../model/lua-names.js";
import { defineRule } from "../../rule.js";

/** Whether no other function could be relying on what this one sets. */
function isOnlyUsedThere(name: string, store: Store, { code }: AddonModel): boolean {
  const setters = new Set(
    code.storesNamed(name).flatMap(({ owner, scope }) => (is(owner, "globals") ? scope.routine : [])),
  );
  const isFed = ({ scope }: Pick<Store, "scope">): boolean =>
    setters.has(scope.routine) || (scope.routine.madeAt !== undefined && isFed(scope.routine.madeAt));
  return (
    [...setters].every(({ madeAt }) => madeAt) &&
    !is(store.value, "function") &&
    code.globalReadsNamed(name).every(isFed)
  );
}

const summing = (start: string): Record<string, string> => ({
  "Core.lua": `function Kettle_Sum(a, b)\n  ${start}total = a + b\n  return total\nend`,
});

export default defineRule({
  code: "global-by-accident",
  severity: "off",
  summary: "A function sets a global that it uses like a local",
  explanation: `Without \`local\`, the variable is shared with every other addon and with the game's own code, which may then be
    blocked in combat. The rule looks at names that start in lower case, and that no function reads without setting them.`,
  wrong: summing(""),
  right: summing("local "),
  word: ({ name }: { name: string; path: string }) => [
    `this sets the global ${name}, which no other code relies on`,
    `Declare it with "local ${name}".`,
  ],
  checkCode(addon, report) {
    for (const { outlines, path, xml } of addon.ownFiles) {
      for (const store of xml
        ? []
        : outlines.filter((outline) => !addon.code.hasOwnEnvironment(outline)).flatMap(({ stores }) => stores)) {
        const name = store.key;
        if (!is(store.owner, "globals") || typeof name !== "string" || !/^(_$|_*[a-z])/.test(name) || !isBare(store))
          continue;
        if (
          (name !== "_" && isLuaName(name)) ||
          name.toLowerCase().startsWith(addon.name.toLowerCase()) ||
          addon.savedVariables.has(name) ||
          addon.code.makesEnvironments()
        )
          continue;
        if (
          store.scope.routine.madeAt &&
          (name === "_" || isOnlyUsedThere(name, store, addon)) &&
          !addon.callers.isDead(store)
        )
          report(store, { name, path });
      }
    }
  },
});
