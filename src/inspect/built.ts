import { basename } from "node:path";
import { addonNameOf, claimedFlavours } from "../addon/addons.js";
import type { GameType } from "../addon/flavours.js";
import { Findings } from "../check/finding.js";
import type { ZipFault } from "../check/rules/layout/zip-shape.js";
import type { Provenance } from "../check/subject.js";
import { LIMITS } from "../limits.js";
import { tocNamesIn } from "../project/project.js";
import { readFolder } from "../tree/folder.js";
import { extensionOf } from "../tree/paths.js";
import { fileTooLarge, prefixed } from "../tree/tree.js";
import { sourceInBundle } from "./bundle-sources.js";
import type { Inspection } from "./view.js";

/** What macOS and version control leave in a zip. The game never looks at it. */
const LITTER = /^__MACOSX\/|(^|\/)\./;

function limitedTo(type: GameType | undefined): Provenance {
  return { flavoursOf: (addon) => claimedFlavours(addon).filter((flavour) => !type || flavour.type === type) };
}

export async function inspectZip(path: string, type: GameType | undefined): Promise<Inspection> {
  const { readZip } = await import("../tree/zip-read.js");
  const { files, oddEntries } = await readZip(path);
  // Reading an entry verifies it, and no rule would read a texture.
  for (const file of files.values()) file.read();
  const tree = new Map([...files].filter(([name]) => !LITTER.test(name)));
  const loose = [...tree.keys()].filter((name) => !name.includes("/"));
  const looseToc = loose.find((name) => extensionOf(name) === ".toc");

  const findings = new Findings(undefined, undefined, sourceInBundle);
  const report = (fault: ZipFault, [entry, ...others]: readonly string[]): void => {
    if (entry) findings.add("zip-shape", { path: entry }, { entry, fault, others: others.length });
  };
  report("loose", looseToc ? [looseToc, ...loose.filter((name) => name !== looseToc)] : loose);
  for (const fault of new Set(oddEntries.map((entry) => entry.fault))) {
    report(
      fault,
      oddEntries.filter((entry) => entry.fault === fault).map(({ name }) => name),
    );
  }
  const provenance = { ...limitedTo(type), librariesApart: /nolib/i.test(basename(path)) };
  // Put in the folder that it lacks, the addon's other faults show too.
  const view = { tree: looseToc ? prefixed(tree, addonNameOf(looseToc)) : tree, provenance };
  return { root: undefined, views: [view], findings };
}

/** One addon's folder, or a folder of addons. */
export function inspectFolder(root: string, type: GameType | undefined): Inspection {
  const { files } = readFolder(root);
  for (const [path, { size, origin = path }] of files) if (size > LIMITS.fileBytes) throw fileTooLarge(origin, size);
  const isOneAddon = tocNamesIn(root).length > 0 || ![...files.keys()].some((path) => extensionOf(path) === ".toc");
  const tree = isOneAddon ? prefixed(files, basename(root)) : files;
  return {
    root,
    views: [{ tree, provenance: limitedTo(type) }],
    findings: new Findings(root, undefined, sourceInBundle),
  };
}
