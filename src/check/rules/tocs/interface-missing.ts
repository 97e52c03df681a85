import { listValues, tocOf } from "../../../addon/toc.js";
import { interfaceLinesInForce } from "../../../addon/toc-view.js";
import { defineRule } from "../../rule.js";
import { legibleTocs } from "./judged.js";

export default defineRule({
  code: "interface-missing",
  severity: "error",
  summary: "A TOC has no Interface number, or none for the game in `-g`",
  explanation: `The client calls the addon out of date, and the upload sites cannot tell which game it is for. This stops
    a build even with \`--no-check\`.`,
  wrong: { "Kettle.toc": "## Title: Kettle" },
  right: { "Kettle.toc": "## Interface: 120105\n## Title: Kettle" },
  word: (f: { game: string | undefined }) =>
    f.game
      ? [
          `the TOC has no Interface number for ${f.game}`,
          `Add one to ## Interface, or add a ## Interface-${f.game} line.`,
        ]
      : ["the TOC has no ## Interface line", 'Add one, such as "## Interface: 120105".'],
  check({ addons }, report) {
    for (const { path, file } of addons.flatMap(legibleTocs))
      if (interfaceLinesInForce(tocOf(file)).flatMap(listValues).length === 0)
        report({ path, file }, { game: undefined });
  },
});
