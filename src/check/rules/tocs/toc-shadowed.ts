import { posix } from "node:path";
import { flavoursOfToc, tocFor } from "../../../addon/addons.js";
import { flavourOfInterface } from "../../../addon/flavours.js";
import { tocOf } from "../../../addon/toc.js";
import { statedInterfaces } from "../../../addon/toc-view.js";
import { defineRule } from "../../rule.js";

export default defineRule({
  code: "toc-shadowed",
  severity: "warning",
  summary: "A client picks a TOC that has no Interface number for it",
  explanation: `A client reads one TOC: the one with its game's suffix, else its family's, else the plain one. If its
    number is in another TOC than that, it calls the addon out of date.`,
  wrong: { "Kettle.toc": "## Interface: 120105, 11509", "Kettle_Classic.toc": "## Interface: 50504" },
  right: { "Kettle.toc": "## Interface: 120105", "Kettle_Classic.toc": "## Interface: 50504, 11509" },
  word: (f: { game: string; other: string; own: string }) => [
    `${f.game} reads this TOC rather than ${f.other}, and finds no Interface number of its own in it`,
    `Add the number here, or give that game the TOC ${f.own}.`,
  ],
  check({ addons, graphs }, report) {
    const withSeveralTocs = new Map(addons.filter(({ tocs }) => tocs.length > 1).map((addon) => [addon.name, addon]));
    for (const { addon: name, flavour } of graphs) {
      const addon = withSeveralTocs.get(name);
      const picked = addon && tocFor(addon, flavour);
      const claimant = addon?.tocs.find((toc) => !toc.isForOwnFolder && flavoursOfToc(toc).includes(flavour));
      if (!picked || !claimant || claimant === picked) continue;
      const numbers = statedInterfaces(tocOf(picked.file));
      const hasNumber =
        !picked.isForOwnFolder && numbers.some((value) => flavourOfInterface(value).type === flavour.type);
      if (numbers.length === 0 || hasNumber) continue;
      report(
        { path: picked.path, file: picked.file, flavour: flavour.id },
        { game: flavour.title, other: posix.basename(claimant.path), own: `${name}_${flavour.suffixes[0]}.toc` },
      );
    }
  },
});
