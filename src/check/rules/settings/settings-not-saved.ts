import { ADDON_NAME, is, withAddonName } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { savedVariablesOf } from "../../../model/build.js";
import { nearest } from "../../../suggest.js";
import { type CodeReport, defineRule } from "../../rule.js";

const saving = (name: string): Record<string, string> => ({
  "Kettle.toc": `## Interface: 120105\n## Dependencies: Ace3\n## SavedVariables: ${name}\nCore.lua`,
  "Core.lua": `local Kettle = LibStub("AceAddon-3.0"):NewAddon("Kettle")
function Kettle:OnInitialize()
  self.db = LibStub("AceDB-3.0"):New("KettleDB")
end`,
});

export interface UnsavedSettings {
  readonly name: string;
  readonly near?: string | undefined;
  readonly isLocal?: true;
}

function checkDatabases(
  { name: addon, clients, code, origins, savedVariables }: AddonModel,
  report: CodeReport<UnsavedSettings>,
): void {
  for (const call of code.callsNamed("New")) {
    const [file, given] = [code.fileAt(call), call.args[1]];
    // A library's own database is saved only when it is installed by itself.
    if (typeof given !== "string" || file.addon !== addon || file.isLibrary) continue;
    const name = withAddonName(given, addon);
    if (savedVariables.has(name) || origins.libraryOf(call.args[0]) !== "AceDB-3.0") continue;
    for (const client of clients)
      if (client.loads(file) && !client.isGuarded(call))
        report(call, { name, near: nearest(name, savedVariables) }, { client });
  }
}

/** Where the TOC saves a global that nothing sets, looks for what the code sets instead. */
function checkUnusedSavedVariables(
  { clients, code, ownFiles, savedVariables }: AddonModel,
  report: CodeReport<UnsavedSettings>,
): void {
  for (const saved of new Set(clients.flatMap(({ toc }) => savedVariablesOf(toc)))) {
    if (code.storesNamed(saved).length > 0 || code.hasText(saved) || code.possibleDefinersOf(saved).length > 0)
      continue;
    const outlines = ownFiles.flatMap((file) => file.outlines);
    if (outlines.some(({ texts }) => texts.some((text) => text.includes(ADDON_NAME) && saved.endsWith(text.slice(1)))))
      continue;
    const local = outlines
      .flatMap(({ locals }) => locals)
      .find((each) => !each.scope.routine.madeAt && each.local.name === saved);
    if (local) report(local, { name: saved, isLocal: true });
    const name = nearest(
      saved,
      code.globalNames().filter((global) => !savedVariables.has(global)),
      1,
    );
    const store =
      name &&
      code
        .storesNamed(name)
        .find(({ owner, value }) => is(owner, "globals") && !is(value, "function") && !is(value, "call"));
    if (name && store && !local) report(store, { name, near: saved });
  }
}

export default defineRule({
  code: "settings-not-saved",
  severity: "warning",
  summary: "The addon keeps its settings in a variable that no TOC saves",
  explanation: `Players lose their settings at each logout, and see no error. The rule looks at the name that is given to
    \`AceDB:New\`. Where the TOC saves a name that nothing sets, it also looks for a local of that name, and for a global one
    letter from it.`,
  wrong: saving("KettleDb"),
  right: saving("KettleDB"),
  word: ({ name, near, isLocal }: UnsavedSettings) =>
    isLocal
      ? [`the TOC saves the global ${name}, but this is a local, so the settings are lost at logout`, 'Remove "local".']
      : [
          `the addon keeps its settings in ${name}, which no TOC saves, so they are lost at logout`,
          near
            ? `The TOC saves ${near}: use one spelling in both places.`
            : `Add "## SavedVariables: ${name}" to the TOC.`,
        ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    checkDatabases(addon, report);
    checkUnusedSavedVariables(addon, report);
  },
});
