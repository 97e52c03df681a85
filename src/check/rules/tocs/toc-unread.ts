import { posix } from "node:path";
import {
  type Addon,
  type AddonToc,
  addonNameOf,
  flavoursOfToc,
  isForOldClients,
  isSeenByGame,
} from "../../../addon/addons.js";
import { OTHER_GAME_NAMES } from "../../../addon/flavours.js";
import { directivesNamed, tocOf } from "../../../addon/toc.js";
import { admits } from "../../../addon/toc-view.js";
import { defineRule, type Report } from "../../rule.js";

type Facts =
  | { readonly why: "name"; readonly folder: string; readonly rename: string | undefined }
  | { readonly why: "old-client"; readonly client: string; readonly folder: string }
  | { readonly why: "game-list"; readonly directive: string };

export default defineRule({
  code: "toc-unread",
  severity: "warning",
  summary: "No client loads the addon from this TOC",
  explanation: `The TOC is not named after its folder, or it is for an old client that wants a folder of the TOC's whole
    name, or its \`## AllowLoadGameType\` or \`## ExcludeLoadGameType\` keeps out every game that it has a number for.`,
  wrong: { "Kettle.toc": "## Interface: 120105", "Ketle_Vanilla.toc": "## Interface: 11509" },
  right: { "Kettle.toc": "## Interface: 120105", "Kettle_Vanilla.toc": "## Interface: 11509" },
  word(toc: Facts) {
    if (toc.why === "name")
      return [
        `no client reads this TOC, because it is not named after its folder, ${toc.folder}`,
        toc.rename ? `Rename it to ${toc.rename}, or leave it out of the package.` : "Leave it out of the package.",
      ];
    if (toc.why === "old-client")
      return [
        `this TOC is for the ${toc.client}, which reads it only in a folder named ${toc.folder}`,
        `To build that folder, put "package-as: ${toc.folder}" in a second settings file, and name that file with -m.`,
      ];
    return [
      `## ${toc.directive} keeps out every game that this TOC has an Interface number for`,
      "Correct the list or the numbers.",
    ];
  },
  check({ addons }, report) {
    for (const addon of addons) {
      if (isSeenByGame(addon)) reportOtherNames(addon, report);
      for (const toc of addon.tocs) {
        const { path, file, isForOwnFolder } = toc;
        const client = flavoursOfToc(toc)[0]?.title ?? "";
        if (isForOwnFolder) report({ path, file }, { why: "old-client", client, folder: posix.parse(path).name });
        reportGameList(toc, report);
      }
    }
  },
});

/** One for an old client is there on purpose: players rename the folder to use it. */
function reportOtherNames(addon: Addon, report: Report<Facts>): void {
  for (const [path, file] of addon.otherTocs) {
    const name = posix.basename(path);
    const rightName = addon.name + name.slice(addonNameOf(name).length);
    const isTaken = addon.tocs.some((toc) => posix.basename(toc.path).toLowerCase() === rightName.toLowerCase());
    if (!isForOldClients(file))
      report({ path, file }, { why: "name", folder: addon.name, rename: isTaken ? undefined : rightName });
  }
}

function reportGameList(toc: AddonToc, report: Report<Facts>): void {
  const { path, file } = toc;
  const [list] = directivesNamed(tocOf(file), /^(Allow|Exclude)LoadGameType$/i);
  if (!list || OTHER_GAME_NAMES.some((name) => list.value.toLowerCase().includes(name.toLowerCase()))) return;
  const flavours = flavoursOfToc(toc);
  if (flavours.length > 0 && !flavours.some((flavour) => admits(tocOf(file), flavour)))
    report({ path, file, line: list.line.number }, { why: "game-list", directive: list.name });
}
