import { error, warning } from "./rule.js";

/** Faults that the trial login finds. */
export const LOGIN_RULES = {
  "load-order": error((f: { used: string; user: string; provider: string; addon: string | undefined }) => [
    `${f.used} is used here, but ${f.provider} makes it later`,
    f.addon ? `Add ${f.addon} to ## Dependencies.` : `List ${f.provider} before ${f.user}.`,
  ]),
  "used-before-event": warning((f: { used: string; event: string }) => [
    `${f.used} is used while this file loads, but it is nil until ${f.event}`,
    `Move this code to a handler of ${f.event}, or of a later event.`,
  ]),
  // Not certain: a player may have another addon that supplies it.
  "library-missing": warning((f: { library: string }) => [
    `${f.library} is needed here, but nothing that loads before supplies it`,
    "Embed it and list it first, or name an addon that has it under ## Dependencies: this fails unless another addon happens to supply it.",
  ]),
  "event-missing": warning((f: { name: string }) => [
    `this client has no event ${f.name}, and registering it raises an error`,
    "Remove it, or register it only if C_EventUtils.IsEventValid says so.",
  ]),
  "method-missing": warning((f: { kind: string; name: string }) => [
    `a ${f.kind} has no method ${f.name} on this client`,
    "Use its replacement, inherit a template that adds it, or test for it first.",
  ]),
} as const;
