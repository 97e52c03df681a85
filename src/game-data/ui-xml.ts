import type { XmlElement } from "../addon/xml.js";
import { attributeOf, declarationsIn } from "../addon/xml-names.js";
import type { BuildNames } from "./build-names.js";

function addVocabulary(names: BuildNames, element: XmlElement): void {
  names.xml.add(element.name);
  for (const name of element.attributes.keys()) names.xml.add(`@${name.toLowerCase()}`);
  for (const name of ["parent", "relativeto"]) names.read.add(attributeOf(element, name) ?? "");
  const keys = ["parentkey", "parentarray", "childkey", "key"].map((name) => attributeOf(element, name));
  for (const key of keys) for (const part of key?.split(".") ?? []) names.members.add(part);
  for (const child of element.children) addVocabulary(names, child);
}

export function addXmlNames(names: BuildNames, root: XmlElement, atLogin: boolean): void {
  addVocabulary(names, root);
  for (const { name, kind } of declarationsIn(root)) {
    if (kind === "intrinsic") names.xml.add(name.toLowerCase());
    if (kind === "template" || kind === "intrinsic" || kind === "font") names.templates.add(name.toLowerCase());
    if (kind === "frame") names.addGlobal(name, "frame", atLogin);
    if (kind === "font") names.addGlobal(name, "table", atLogin);
    if (kind === "part") names.addGlobal(name, "frame", false);
  }
}

/** Takes the text of UI.xsd. */
export function addSchemaNames(names: BuildNames, schema: string): void {
  for (const [, kind, name = ""] of schema.matchAll(/<\w+:(element|attribute)\s[^>]*?\bname="(\w+)"/g)) {
    names.xml.add(`${kind === "attribute" ? "@" : ""}${name.toLowerCase()}`);
    names.hasXmlSchema = true;
  }
}
