import type { XmlElement } from "./xml.js";

/** A name that UI XML gives to something. A `part` lies in a template, so it exists once that is used. */
export interface Declaration {
  readonly name: string;
  readonly kind: "template" | "intrinsic" | "font" | "frame" | "part";
}

/** Their `name` is not that of an object. */
const UNNAMED = new Set(["attribute", "binding", "keyvalue", "modifiedclick"]);

/** Takes the name in lower case, since the client ignores the case of attributes. */
export function attributeOf({ attributes }: XmlElement, name: string): string | undefined {
  for (const [written, { value }] of attributes) if (written.toLowerCase() === name) return value;
  return undefined;
}

const isSet = (element: XmlElement, flag: string): boolean => attributeOf(element, flag)?.toLowerCase() === "true";

function kindOf(element: XmlElement, inTemplate: boolean): Declaration["kind"] {
  if (element.name === "font" || element.name === "fontfamily") return "font";
  if (isSet(element, "intrinsic")) return "intrinsic";
  if (isSet(element, "virtual")) return "template";
  return inTemplate ? "part" : "frame";
}

/** Leaves out the names that are built from `$parent`. */
export function declarationsIn(parent: XmlElement, inTemplate = false): Declaration[] {
  return parent.children.flatMap((element) => {
    const name = UNNAMED.has(element.name) ? undefined : attributeOf(element, "name");
    const kind = kindOf(element, inTemplate);
    const inner = declarationsIn(element, kind !== "frame");
    return name && !name.includes("$") ? [{ name, kind }, ...inner] : inner;
  });
}
