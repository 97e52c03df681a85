import { topFolderOf } from "../../../tree/paths.js";
import { pathFrom } from "../../../trial/observation.js";
import { defineRule } from "../../rule.js";

const SETTINGS = { "Settings.lua": "local _, ns = ...\nns.settings = { cups = 2 }" };
const CORE = { "Core.lua": "local _, ns = ...\nprint(ns.settings.cups)" };

export default defineRule({
  code: "load-order",
  severity: "error",
  summary: "A file uses something as it loads, and a later file makes it",
  explanation: `The file stops at that line for every player. It is only a warning if code that addonsmith could not see
    or follow may have made the thing in time.`,
  wrong: { ...CORE, ...SETTINGS },
  right: { ...SETTINGS, ...CORE },
  word: (f: { used: string; user: string; provider: string; addon: string | undefined }) => [
    `${f.used} is used here, but ${f.provider} makes it later`,
    f.addon ? `Add ${f.addon} to ## Dependencies.` : `List ${f.provider} before ${f.user}.`,
  ],
  cause: ({ provider }) => provider,
  checkLogin({ cause, addon, place }) {
    if (cause.kind !== "late-file") return undefined;
    const maker = topFolderOf(cause.provider);
    const [user, provider] = [pathFrom(addon, cause.user ?? place.path), pathFrom(addon, cause.provider)];
    return { used: cause.name, user, provider, addon: maker === addon ? undefined : maker };
  },
});
