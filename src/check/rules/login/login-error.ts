import { pathFrom } from "../../../trial/observation.js";
import { defineRule } from "../../rule.js";

export interface Facts {
  readonly name: string;
  /** Lua's message. */
  readonly error: string;
  /** What was still nil, as the code writes it. */
  readonly unset?: string;
  readonly nearest?: string | undefined;
  /** The file that sets it, which this client does not load. */
  readonly unlisted?: string;
  /** The function that returned nil. */
  readonly givenBy?: string | undefined;
}

const core = (call: string): Record<string, string> => ({
  "Core.lua": `local _, ns = ...\nfunction ns.Fill()\n  ns.cups = 2\nend\n${call}print(ns.cups + 1)`,
});

function word({ name, error, unset, nearest, unlisted, givenBy }: Facts): [string, string] {
  if (unlisted)
    return [
      `${name} is nil here at login: ${unlisted} sets it, and this client does not load that file`,
      `List ${unlisted} for this client too, or test the name first.`,
    ];
  if (unset)
    return [
      `${unset} is still nil here at login: ${error}`,
      nearest
        ? `Did you mean ${nearest}? If not, set it before this line runs.`
        : "Set it before this line runs, or test it first.",
    ];
  if (givenBy) return [`${givenBy} returns nil here at login: ${error}`, "Test its result, or mend what it is given."];
  return [`this fails at login: ${error}`, "Mend the value that the message names, before this line runs."];
}

export default defineRule({
  code: "login-error",
  severity: "error",
  summary: "The addon's own code raises an error at login",
  explanation: `A value is still nil or is of the wrong type, and the rest of the file or handler does not run. Other rules
    take the errors that have a more exact cause. An \`error()\` that the addon raises on purpose is not reported.`,
  wrong: core(""),
  right: core("ns.Fill()\n"),
  word,
  cause: ({ name }) => name,
  checkLogin({ cause, addon, error = "" }): Facts | undefined {
    if (cause.kind === "unlisted") return { name: cause.name, error, unlisted: pathFrom(addon, cause.provider) };
    if (cause.kind === "unset") return { name: cause.name, error, unset: cause.written, nearest: cause.nearest };
    return cause.kind === "value" ? { name: cause.name, error, givenBy: cause.givenBy } : undefined;
  },
});
