import { directivesNamed } from "../../../addon/toc.js";
import type { Assignment, Read, Site } from "../../../lua/outline/types.js";
import { is, outlineAt, withAddonName } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { savedVariablesOf } from "../../../model/build.js";
import { defineRule } from "../../rule.js";

const runsAtLoad = ({ scope }: Site): boolean => !scope.routine.madeAt;

/** Whether a file keeps what it read in a local or a member for good, and uses that later. */
function isKept(read: Read, { code }: AddonModel): boolean {
  const { locals, stores, memberReads } = outlineAt(read);
  const holds = ({ value }: Assignment): boolean =>
    value === read || (is(value, "choice") && value.options.includes(read));
  const local = locals.find((each) => holds(each) && each.assignments.length === 0);
  if (local) return [...memberReads, ...stores].some((use) => use.owner === local.value && !runsAtLoad(use));
  const member = stores.find((store) => holds(store) && !is(store.owner, "globals"))?.key;
  return (
    typeof member === "string" &&
    code.storesNamed(member).length === 1 &&
    code.memberReadsNamed(member).some((use) => !runsAtLoad(use))
  );
}

const TOC = "## Interface: 120105\n## SavedVariables: KettleDB\nCore.lua";

export default defineRule({
  code: "settings-too-early",
  severity: "warning",
  summary: "A file takes hold of its saved variables before the game has loaded them",
  explanation: `The game loads saved variables after the addon's files, and replaces the global then. A local that was set from
    it, or an AceDB that was opened on it, keeps the earlier table, so players lose their settings and see no error.
    \`## LoadSavedVariablesFirst: 1\` in the TOC is another cure.`,
  wrong: {
    "Kettle.toc": TOC,
    "Core.lua": "KettleDB = KettleDB or {}\nlocal db = KettleDB\nfunction Kettle_SetHeat(heat)\n  db.heat = heat\nend",
  },
  right: {
    "Kettle.toc": TOC,
    "Core.lua": "KettleDB = KettleDB or {}\nfunction Kettle_SetHeat(heat)\n  KettleDB.heat = heat\nend",
  },
  word: ({ name }: { name: string }) => [
    `this runs before the game has loaded ${name}, so the addon goes on with a table that is not the saved one`,
    "Move it into the handler of ADDON_LOADED, or into OnInitialize.",
  ],
  checkCode(addon, report) {
    const { code, origins } = addon;
    for (const client of addon.clients) {
      if (directivesNamed(client.toc, /^LoadSavedVariablesFirst$/i).some(({ value }) => value !== "0")) continue;
      const isEarly = (site: Site): boolean =>
        runsAtLoad(site) &&
        code.fileAt(site).addon === addon.name &&
        !code.fileAt(site).xml &&
        client.loads(code.fileAt(site));
      for (const name of savedVariablesOf(client.toc)) {
        // The addon may copy its own table back, at logout or once the saved one is there.
        if (
          code
            .storesNamed(name)
            .some((store) => !runsAtLoad(store) && !is(store.value, "table") && !is(store.value, "choice"))
        )
          continue;
        const opened = code
          .callsNamed("New")
          .filter(
            ({ args: [library, given] }) =>
              typeof given === "string" &&
              withAddonName(given, addon.name) === name &&
              origins.libraryOf(library) === "AceDB-3.0",
          );
        const isOpenedAgain = opened.some((call) => !runsAtLoad(call));
        const kept = code.globalReadsNamed(name).filter((read) => isEarly(read) && isKept(read, addon));
        for (const site of [...kept, ...(isOpenedAgain ? [] : opened.filter(isEarly))])
          report(site, { name }, { client });
      }
    }
  },
});
