import { uiXmlOf, type XmlElement } from "../addon/xml.js";
import { attributeOf, type Declaration, declarationsIn, namesIn } from "../addon/xml-names.js";
import { encodeByteString } from "../tree/text.js";
import { perFile } from "../tree/tree.js";

/** A name that an element of XML relies on. */
export interface XmlReference {
  readonly kind: "template" | "mixin" | "handler";
  readonly name: string;
  readonly element: XmlElement;
}

/** What one XML file defines and uses, beside its scripts. */
export interface XmlOutline {
  readonly root: XmlElement;
  /** All that lie under the root, in the file's order. */
  readonly elements: readonly XmlElement[];
  readonly declarations: readonly Declaration[];
  readonly references: readonly XmlReference[];
  /** The members that it gives to frames, through `parentKey`, `parentArray` and `KeyValue`. */
  readonly keys: readonly string[];
}

const REFERENCES = new Map<string, XmlReference["kind"]>([
  ["inherits", "template"],
  ["mixin", "mixin"],
  ["function", "handler"],
]);

function elementsIn(parent: XmlElement, found: XmlElement[] = []): XmlElement[] {
  for (const child of parent.children) {
    found.push(child);
    elementsIn(child, found);
  }
  return found;
}

/** Undefined for malformed XML. */
export const xmlOutlineOf = perFile((file): XmlOutline | undefined => {
  const { root } = uiXmlOf(file);
  if (!root) return undefined;
  const elements = elementsIn(root);
  const references: XmlReference[] = [];
  const keys: string[] = [];
  for (const element of elements) {
    for (const [written, { value }] of element.attributes) {
      const attribute = written.toLowerCase();
      const kind = REFERENCES.get(attribute);
      if (kind) for (const name of namesIn(value)) references.push({ kind, name, element });
      else if (attribute === "parentkey" || attribute === "parentarray") keys.push(encodeByteString(value));
    }
    if (element.name === "keyvalue") keys.push(encodeByteString(attributeOf(element, "key") ?? ""));
  }
  return { root, elements, declarations: declarationsIn(root), references, keys };
});
