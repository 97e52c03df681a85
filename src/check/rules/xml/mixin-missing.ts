import { defineRule } from "../../rule.js";
import { checkXmlReferences, type MissingName } from "./own-names.js";

const FRAMES = { "Frames.xml": '<Ui>\n  <Frame mixin="KettleLidMixin"/>\n</Ui>' };

export default defineRule({
  code: "mixin-missing",
  severity: "warning",
  summary: "Neither the addon nor the client defines a mixin that XML names",
  explanation: `The frame gets none of the mixin's methods. Without game data, only names that start with the addon's own
    are judged.`,
  wrong: { "Lid.lua": "local KettleLidMixin = {}", ...FRAMES },
  right: { "Lid.lua": "KettleLidMixin = {}", ...FRAMES },
  word: ({ name, near }: MissingName) => [
    `neither the addon nor this client defines the mixin ${name}`,
    near ? `Did you mean ${near}?` : "Define it as a global, in a file that is listed before this one.",
  ],
  cause: ({ name }) => name,
  checkCode: (addon, report) => checkXmlReferences("mixin", addon, report),
});
