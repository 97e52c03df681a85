import { posix } from "node:path";
import { type Addon, isSeenByGame, tocSuffix } from "../../addon/addons.js";
import { isInLibrary } from "../../addon/libraries.js";
import { extensionOf, isWithin } from "../../tree/paths.js";
import { folderPlace, type Subject } from "../subject.js";
import { checkNames } from "./names.js";

function checkFolderWithoutToc({ name }: Addon, { tree, addons, findings }: Subject): void {
  const paths = [...tree.keys()].filter((path) => isWithin(path, name));
  const tocs = paths.filter((path) => extensionOf(path) === ".toc");
  const beside = tocs.find((path) => posix.dirname(path) === name);
  const wrapped = tocs.some((path) => {
    const [, folder = "", file = "", deeper] = path.split("/");
    return deeper === undefined && tocSuffix(file, folder) !== undefined;
  });
  if (wrapped && !beside)
    findings.add("zip-shape", folderPlace(tree, name), { entry: name, fault: "wrapped", others: 0 });
  // A folder of media or notes beside real addons is no fault.
  else if (!addons.some(isSeenByGame) || paths.some((path) => /\.(lua|xml|toc)$/i.test(path))) {
    findings.add("toc-missing", beside ? { path: beside, file: tree.get(beside) } : folderPlace(tree, name), {
      addon: name,
      other: beside && posix.basename(beside),
    });
  }
}

export function checkLayout(subject: Subject): void {
  const { addons, findings, unfetched = [] } = subject;
  if (addons.length === 0)
    findings.add("toc-missing", { path: ".", isFolder: true }, { addon: undefined, other: undefined });
  for (const addon of addons) {
    if (!isSeenByGame(addon) && !isInLibrary(addon.name, unfetched)) checkFolderWithoutToc(addon, subject);
  }
  checkNames(subject);
}
