import { posix } from "node:path";
import { isSeenByGame, tocSuffix } from "../../../addon/addons.js";
import { isInLibrary } from "../../../addon/libraries.js";
import { extensionOf } from "../../../tree/paths.js";
import { perSubject } from "../../subject.js";
import { pathsUnder } from "./folders.js";

/** The top folders in which the game finds no addon. `wrapsAddons` if there are some one level down. */
export const unseenFolders = perSubject((subject) =>
  subject.addons
    .filter((addon) => !isSeenByGame(addon) && !isInLibrary(addon.name, subject.unfetched ?? []))
    .map(({ name }) => {
      const paths = pathsUnder(subject, name);
      const tocs = paths.filter((path) => extensionOf(path) === ".toc");
      const otherToc = tocs.find((path) => posix.dirname(path) === name);
      const holdsAddons = tocs.some((path) => {
        const [, folder = "", file = "", deeper] = path.split("/");
        return deeper === undefined && tocSuffix(file, folder) !== undefined;
      });
      const holdsCode = paths.some((path) => /\.(lua|xml|toc)$/i.test(path));
      return { name, otherToc, holdsCode, wrapsAddons: holdsAddons && !otherToc };
    }),
);
