import { defineRule } from "../../rule.js";

const reading = (pattern: string): Record<string, string> => ({
  "Kettle.toc": "## Interface: 120105\n## Version: 1.2b\nCore.lua",
  "Core.lua": `local major, minor = C_AddOns.GetAddOnMetadata("Kettle", "Version"):match("${pattern}")
print(tonumber(major) * 100 + tonumber(minor))`,
});

export default defineRule({
  code: "version-misread",
  severity: "error",
  summary: "The addon takes its own version for numbers, and this version is not",
  explanation: `The code works until a release has a letter in its version, or is built from a commit without a tag. That
    release then fails at login.`,
  wrong: reading("(.+)%.(.+)"),
  right: reading("(%d+)%.(%d+)"),
  word: (f: { version: string; error: string }) => [
    `the addon's version, "${f.version}", is not of the form that this code expects: ${f.error}`,
    'Pick out the digits, as with version:match("(%d+)%.(%d+)"), and test the result.',
  ],
  cause: ({ version }) => version,
  checkLogin: ({ cause, error = "" }) => (cause.kind === "version" ? { version: cause.name, error } : undefined),
});
