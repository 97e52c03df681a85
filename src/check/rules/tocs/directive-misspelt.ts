import { directiveMeantBy } from "../../../addon/directive-names.js";
import { tocOf } from "../../../addon/toc.js";
import { defineRule } from "../../rule.js";
import { legibleTocs } from "./judged.js";

const withLine = (line: string): Record<string, string> => ({ "Kettle.toc": `## Interface: 120105\n${line}` });

/** A list of names after the directive's, where a comment would have a sentence. */
const LACKS_COLON = /^##\s*(SavedVariables(?:PerCharacter)?)[\s=;]+\w+(?:\s*,\s*\w+)*\s*$/i;

export default defineRule({
  code: "directive-misspelt",
  severity: "warning",
  summary: "A directive that saves settings or decides how the addon loads is miswritten",
  explanation: `The client ignores a directive that it does not know, without a word. Players then lose their settings at
    each logout, or the addon loads at the wrong time. Your own directives, which start with \`X-\`, are not judged.`,
  wrong: withLine("## SavedVariablePerCharacter: KettleCharDB"),
  right: withLine("## SavedVariablesPerCharacter: KettleCharDB"),
  word: ({ written, meant }: { written: string; meant: string }) => [
    `the client ignores ## ${written}${written === meant ? " without its colon" : ""}${meant.startsWith("SavedVariables") ? ", so these settings are lost at logout" : ""}`,
    `Write "## ${meant}:".`,
  ],
  check({ addons }, report) {
    for (const { path, file } of addons.flatMap(legibleTocs)) {
      const { directives, lines } = tocOf(file);
      for (const { name, value, line } of directives) {
        const meant = value === "" ? undefined : directiveMeantBy(name);
        if (meant) report({ path, file, line: line.number }, { written: name, meant });
      }
      for (const { text, number } of lines) {
        const name = LACKS_COLON.exec(text)?.[1];
        if (name) report({ path, file, line: number }, { written: name, meant: name });
      }
    }
  },
});
