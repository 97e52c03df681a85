import { defineRule } from "../../rule.js";

export default defineRule({
  code: "method-missing",
  severity: "warning",
  summary: "The addon calls a method that this client's widget lacks",
  explanation: "The call raises an error, and the rest of the file or handler does not run.",
  wrong: { "Core.lua": 'CreateFrame("Frame"):SetMinResize(100, 50)' },
  right: { "Core.lua": 'CreateFrame("Frame"):SetResizeBounds(100, 50)' },
  exampleGame: {
    retail: {
      functions: ["CreateFrame"],
      widgets: { Frame: { methods: ["SetResizeBounds"] } },
      older: { widgets: { Frame: { methods: ["SetMinResize"] } } },
    },
  },
  word: (f: { kind: string; name: string }) => [
    `a ${f.kind} has no method ${f.name} on this client`,
    "Use its replacement, inherit a template that adds it, or test for it first.",
  ],
  checkLogin: ({ cause }) => (cause.kind === "method" ? { kind: cause.widget, name: cause.name } : undefined),
});
