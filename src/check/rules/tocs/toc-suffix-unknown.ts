import { FLAVOURS, flavoursOfSuffix, OTHER_GAME_NAMES } from "../../../addon/flavours.js";
import { nearest } from "../../../suggest.js";
import { defineRule } from "../../rule.js";

const SUFFIXES = [
  ...FLAVOURS.flatMap(({ suffixes, family }) => [...suffixes, ...(family ? [family] : [])]),
  ...OTHER_GAME_NAMES,
];

export default defineRule({
  code: "toc-suffix-unknown",
  severity: "warning",
  summary: "No current client reads a TOC with this suffix",
  explanation: "The game that it was meant for reads the plain TOC instead, or does not list the addon.",
  wrong: { "Kettle.toc": "## Interface: 120105", "Kettle_Era.toc": "## Interface: 11509" },
  right: { "Kettle.toc": "## Interface: 120105", "Kettle_Vanilla.toc": "## Interface: 11509" },
  word: (f: { suffix: string; near: string | undefined }) => [
    `no current client reads a TOC with the suffix "${f.suffix}"`,
    f.near ? `Use _${f.near}.` : "Use a game's suffix, or leave the file out of the package.",
  ],
  check({ addons }, report) {
    for (const { path, file, suffix, isForOwnFolder } of addons.flatMap(({ tocs }) => tocs)) {
      if (isForOwnFolder || suffix === "" || nearest(suffix, SUFFIXES, 0)) continue;
      const named =
        flavoursOfSuffix(suffix)[0] ?? FLAVOURS.find(({ aliases }) => aliases.includes(suffix.toLowerCase()));
      report({ path, file }, { suffix, near: named?.splitSuffix ?? nearest(suffix, SUFFIXES) });
    }
  },
});
