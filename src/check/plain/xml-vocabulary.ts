import { uiXmlOf, type XmlElement } from "../../addon/xml.js";
import type { Findings } from "../finding.js";
import { firstTime, type LoadedAddon, placeIn } from "./loaded.js";

/** Reports the elements, scripts and attributes that the client does not know. */
export function checkXmlVocabulary(addon: LoadedAddon, findings: Findings): void {
  const { names, files } = addon;
  const { definitions } = addon.client;
  if (!names) return;
  const isFirst = firstTime();
  for (const loaded of files) {
    const visit = (parent: XmlElement): void => {
      for (const element of parent.children) {
        const report = (kind: "element" | "script" | "attribute", name: string): void => {
          if (isFirst(`${kind} ${name.toLowerCase()}`))
            findings.add("xml-unknown", placeIn(addon, loaded, element.line, names), { kind, name });
        };
        if (names.xmlElement(element.name) === "absent" && !definitions.elements.has(element.name)) {
          // The client skips all that is in it.
          report(parent.name === "scripts" ? "script" : "element", element.writtenName);
          continue;
        }
        for (const name of element.attributes.keys())
          if (!/:|^xmlns$/.test(name) && names.xmlAttribute(name) === "absent") report("attribute", name);
        visit(element);
      }
    };
    const root = loaded.kind === "xml" ? uiXmlOf(loaded.file).root : undefined;
    // Key bindings have no schema.
    if (root?.name === "ui") visit(root);
  }
}
