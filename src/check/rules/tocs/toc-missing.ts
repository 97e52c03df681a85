import { posix } from "node:path";
import { isSeenByGame } from "../../../addon/addons.js";
import { defineRule } from "../../rule.js";
import { folderPlace } from "../layout/folders.js";
import { unseenFolders } from "../layout/unseen-folders.js";

export default defineRule({
  code: "toc-missing",
  severity: "error",
  summary: "No TOC is named after the folder",
  explanation: "The game does not list the addon. A folder of media or notes beside real addons is no fault.",
  wrong: { "Teapot.toc": "## Interface: 120105" },
  right: { "Kettle.toc": "## Interface: 120105" },
  word: (f: { addon: string | undefined; other: string | undefined }) => [
    f.addon
      ? `there is no ${f.addon}.toc, so the game will not see this folder`
      : "there is no addon folder with a TOC file",
    f.other
      ? `Rename ${f.other} or the folder, so that the names match.`
      : "Add a TOC that is named after the folder, and see that it is not excluded. For a library that ships without one, set toc-missing: off.",
  ],
  check(subject, report) {
    const { tree, addons } = subject;
    if (addons.length === 0) report({ path: ".", isFolder: true }, { addon: undefined, other: undefined });
    const hasRealAddon = addons.some(isSeenByGame);
    for (const { name, otherToc, holdsCode, wrapsAddons } of unseenFolders(subject)) {
      if (wrapsAddons || (hasRealAddon && !holdsCode)) continue;
      const place = otherToc ? { path: otherToc, file: tree.get(otherToc) } : folderPlace(subject, name);
      report(place, { addon: name, other: otherToc && posix.basename(otherToc) });
    }
  },
});
