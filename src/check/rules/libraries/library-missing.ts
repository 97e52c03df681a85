import { defineRule } from "../../rule.js";
import { LIB_TEA } from "./example-library.js";

const CORE = { "Core.lua": 'local Tea = LibStub("LibTea-1.0")' };

// Not an error: a player may have another addon that supplies it.
export default defineRule({
  code: "library-missing",
  severity: "warning",
  summary: "The addon asks at login for a library that nothing supplies",
  explanation: `It works only for players who have another addon that happens to load the library first, as you may. The
    rule is silent after a dependency or an external that addonsmith cannot see.`,
  wrong: { "Libs/LibStub.lua": LIB_TEA["Libs/LibStub.lua"], ...CORE },
  right: { ...LIB_TEA, ...CORE },
  word: (f: { library: string }) => [
    `${f.library} is needed here, but nothing that loads before supplies it`,
    "Embed it and list it first, or name an addon that has it under ## Dependencies: this fails unless another addon happens to supply it.",
  ],
  checkLogin: ({ cause }) => (cause.kind === "library" && !cause.provider ? { library: cause.name } : undefined),
});
