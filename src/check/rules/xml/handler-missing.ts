import { usesOf } from "../../../lua/outline/nil.js";
import { globalName } from "../../../lua/outline/values.js";
import { bearsName } from "../../../model/addon-model.js";
import { defineRule } from "../../rule.js";
import { checkXmlReferences, evidenceAgainst, type MissingName, missingName } from "./own-names.js";

const FRAMES = {
  "Frames.xml": '<Ui>\n  <Button>\n    <Scripts><OnClick function="Kettle_OnClick"/></Scripts>\n  </Button>\n</Ui>',
};

export default defineRule({
  code: "handler-missing",
  severity: "warning",
  summary: "Neither the addon nor the client defines a function that XML names as a handler",
  explanation: `The script never runs. Without game data, only names that start with the addon's own are judged.`,
  wrong: { "Core.lua": "local function Kettle_OnClick() end", ...FRAMES },
  right: { "Core.lua": "function Kettle_OnClick() end", ...FRAMES },
  word: ({ name, near }: MissingName) => [
    `neither the addon nor this client defines the function ${name}`,
    near ? `Did you mean ${near}?` : "Define it as a global, in a file that is listed before this one.",
  ],
  cause: ({ name }) => name,
  checkCode(addon, report) {
    checkXmlReferences("handler", addon, report);
    for (const file of addon.files.filter(({ xml }) => xml)) {
      for (const use of file.outlines.flatMap(({ globalReads }) => globalReads.flatMap(usesOf))) {
        const name = globalName(use.value) ?? "";
        if (!bearsName(name, addon.name) || !/_On[A-Z]/.test(name)) continue;
        for (const client of addon.clients)
          if (
            client.loads(file) &&
            evidenceAgainst("handler", name, addon, client) === "name" &&
            !client.isGuarded(use)
          )
            report(use, missingName("handler", name, addon), { client });
      }
    }
  },
});
