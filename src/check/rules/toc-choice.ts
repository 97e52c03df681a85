import { posix } from "node:path";
import { type Addon, addonNameOf, flavoursOfToc, isForOldClients, isSeenByGame, tocFor } from "../../addon/addons.js";
import { FLAVOURS, flavourOfInterface, flavoursOfSuffix, OTHER_GAME_NAMES } from "../../addon/flavours.js";
import { directivesNamed, tocOf } from "../../addon/toc.js";
import { admits, statedInterfaces } from "../../addon/toc-view.js";
import { nearest } from "../../suggest.js";
import type { Findings } from "../finding.js";
import type { Subject } from "../subject.js";

const SUFFIXES = [
  ...FLAVOURS.flatMap(({ suffixes, family }) => [...suffixes, ...(family ? [family] : [])]),
  ...OTHER_GAME_NAMES,
];

function checkSuffixes({ tocs }: Addon, findings: Findings): void {
  for (const toc of tocs) {
    const { path, file, suffix, isForOwnFolder } = toc;
    if (isForOwnFolder) {
      const client = flavoursOfToc(toc)[0]?.title ?? "";
      findings.add("toc-unread", { path, file }, { why: "old-client", client, folder: posix.parse(path).name });
    } else if (suffix !== "" && !nearest(suffix, SUFFIXES, 0)) {
      const named =
        flavoursOfSuffix(suffix)[0] ?? FLAVOURS.find(({ aliases }) => aliases.includes(suffix.toLowerCase()));
      const near = named?.splitSuffix ?? nearest(suffix, SUFFIXES);
      findings.add("toc-suffix-unknown", { path, file }, { suffix, near });
    }
  }
}

/** One for an old client is there on purpose: players rename the folder to use it. */
function checkOtherNames(addon: Addon, findings: Findings): void {
  for (const [path, file] of isSeenByGame(addon) ? addon.otherTocs : []) {
    const name = posix.basename(path);
    const rightName = addon.name + name.slice(addonNameOf(name).length);
    const isTaken = addon.tocs.some((toc) => posix.basename(toc.path).toLowerCase() === rightName.toLowerCase());
    if (!isForOldClients(file))
      findings.add(
        "toc-unread",
        { path, file },
        { why: "name", folder: addon.name, rename: isTaken ? undefined : rightName },
      );
  }
}

function checkGameLists({ tocs }: Addon, findings: Findings): void {
  for (const toc of tocs) {
    const { path, file } = toc;
    const [list] = directivesNamed(tocOf(file), /^(Allow|Exclude)LoadGameType$/i);
    const flavours = flavoursOfToc(toc);
    const isForOtherGame = OTHER_GAME_NAMES.some((name) => list?.value.toLowerCase().includes(name.toLowerCase()));
    if (list && !isForOtherGame && flavours.length > 0 && !flavours.some((flavour) => admits(tocOf(file), flavour)))
      findings.add("toc-unread", { path, file, line: list.line.number }, { why: "game-list", directive: list.name });
  }
}

/** A client reads one TOC, and finds the addon out of date if its number is in another. */
function checkShadowing(addon: Addon, { graphs, findings }: Subject): void {
  for (const { flavour } of graphs.filter((graph) => graph.addon === addon.name)) {
    const picked = tocFor(addon, flavour);
    const claimant = addon.tocs.find((toc) => !toc.isForOwnFolder && flavoursOfToc(toc).includes(flavour));
    if (!picked || !claimant || claimant === picked) continue;
    const numbers = statedInterfaces(tocOf(picked.file));
    const hasNumber =
      !picked.isForOwnFolder && numbers.some((value) => flavourOfInterface(value).type === flavour.type);
    if (numbers.length === 0 || hasNumber) continue;
    findings.add(
      "toc-shadowed",
      { path: picked.path, file: picked.file, flavour: flavour.id },
      { game: flavour.title, other: posix.basename(claimant.path), own: `${addon.name}_${flavour.suffixes[0]}.toc` },
    );
  }
}

/** Which of an addon's TOCs the clients read, and which they never do. */
export function checkTocChoice(addon: Addon, subject: Subject): void {
  checkSuffixes(addon, subject.findings);
  checkOtherNames(addon, subject.findings);
  checkGameLists(addon, subject.findings);
  checkShadowing(addon, subject);
}
