import { defineRule } from "../../rule.js";

export default defineRule({
  code: "xml-unknown",
  severity: "warning",
  summary: "XML has an element, script or attribute that this client does not know",
  explanation: "The client warns the player, and skips it with all that is in it.",
  wrong: { "Frames.xml": "<Ui>\n  <Frame>\n    <Backdrop/>\n  </Frame>\n</Ui>" },
  right: { "Frames.xml": '<Ui>\n  <Frame inherits="BackdropTemplate"/>\n</Ui>' },
  exampleGame: {
    retail: { xml: ["Ui", "Frame", "@inherits"], templates: ["BackdropTemplate"], older: { xml: ["Backdrop"] } },
  },
  word: ({ kind, name }: { name: string; kind: "element" | "script" | "attribute" }) => [
    `this client knows no ${kind} ${kind === "attribute" ? `"${name}"` : `<${name}>`}, so it warns and ignores it`,
    "Mend its spelling, or remove it.",
  ],
});
