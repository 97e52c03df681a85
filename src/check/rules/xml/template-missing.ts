import { defineRule } from "../../rule.js";

const inheriting = (name: string): Record<string, string> => ({
  "Frames.xml": `<Ui>\n  <Frame name="KettleRowTemplate" virtual="true"/>\n  <Frame inherits="${name}"/>\n</Ui>`,
});

export default defineRule({
  code: "template-missing",
  severity: "warning",
  summary: "Neither the addon nor the client defines a template that is inherited",
  explanation: `\`CreateFrame\` raises an error, and in XML the frame lacks all that the template would have given it.
    Without game data, only names that start with the addon's own are judged.`,
  wrong: inheriting("KettleRowTempalte"),
  right: inheriting("KettleRowTemplate"),
  word: ({ name }: { name: string }) => [
    `neither the addon nor this client defines the template ${name}`,
    "List the XML file that defines it, mend its spelling, or inherit another.",
  ],
});
