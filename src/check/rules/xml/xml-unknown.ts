import type { XmlElement } from "../../../addon/xml.js";
import type { ClientNames } from "../../../game-data/names.js";
import { defineRule } from "../../rule.js";

export interface Unknown {
  readonly name: string;
  readonly kind: "element" | "script" | "attribute";
}

/** An addon's own intrinsic is a template that is written as an element. */
function* unknownIn(
  parent: XmlElement,
  names: ClientNames,
  isOwn: (name: string) => boolean,
): Generator<[number, Unknown]> {
  for (const element of parent.children) {
    if (names.xmlElement(element.name) === "absent" && !isOwn(element.name)) {
      // The client skips all that is in it.
      yield [element.line, { kind: parent.name === "scripts" ? "script" : "element", name: element.writtenName }];
      continue;
    }
    for (const name of element.attributes.keys())
      if (!/:|^xmlns$/.test(name) && names.xmlAttribute(name) === "absent")
        yield [element.line, { kind: "attribute", name }];
    yield* unknownIn(element, names, isOwn);
  }
}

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
  word: ({ kind, name }: Unknown) => [
    `this client knows no ${kind} ${kind === "attribute" ? `"${name}"` : `<${name}>`}, so it warns and ignores it`,
    "Mend its spelling, or remove it.",
  ],
  cause: ({ kind, name }) => [kind, name.toLowerCase()],
  checkCode({ clients, code, files }, report) {
    for (const file of files) {
      // Key bindings have no schema.
      if (file.xml?.root.name !== "ui") continue;
      for (const client of clients) {
        const isOwn = (name: string): boolean => code.definersOfTemplate(name).some(client.loads);
        for (const [line, facts] of client.names && client.loads(file)
          ? unknownIn(file.xml.root, client.names, isOwn)
          : [])
          report({ file, line }, facts, { client, restsOnData: true });
      }
    }
  },
});
