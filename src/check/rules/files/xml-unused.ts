import { append } from "../../../model/maps.js";
import { defineRule, likeMore } from "../../rule.js";
import { unusedFiles } from "./unused.js";

const FILES = { "Frames.xml": '<Ui>\n  <Frame name="KettleFrame"/>\n</Ui>' };

export default defineRule({
  code: "xml-unused",
  severity: "off",
  summary: "A file of UI XML ships, and nothing loads it",
  explanation: `Its frames and templates never exist, and its scripts never run. Either its line was forgotten, or it need
    not be in the zip. The rule passes over what \`lua-unused\` does, and over \`Bindings.xml\`.`,
  wrong: { "Kettle.toc": "## Interface: 120105", ...FILES },
  right: { "Kettle.toc": "## Interface: 120105\nFrames.xml", ...FILES },
  word: ({ others }: { others: number }) => [
    `this file${likeMore(others)} is shipped, but nothing loads it`,
    "List it in the TOC, or add it to ignore.",
  ],
  cause: () => "file",
  check(subject, report) {
    const { xml, deadFolderOf } = unusedFiles(subject);
    const groups = new Map<string, string[]>();
    for (const path of xml) append(groups, deadFolderOf(path) ?? path, path);
    for (const paths of groups.values()) {
      const [first, ...related] = paths.map((path) => ({ path, file: subject.tree.get(path) }));
      if (first) report({ ...first, related }, { others: related.length });
    }
  },
});
