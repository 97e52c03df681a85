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

/** Splits a list such as `inherits` or `mixin`. */
export const namesIn = (list: string | undefined): string[] => list?.split(/[\s,]+/).filter(Boolean) ?? [];

const isSet = (element: XmlElement, flag: string): boolean => attributeOf(element, flag)?.toLowerCase() === "true";

/** Whether an element only describes objects, to be made when something inherits it or is of its type. */
export function isTemplate(element: XmlElement): boolean {
  return isSet(element, "virtual") || isSet(element, "intrinsic");
}

function kindOf(element: XmlElement, inTemplate: boolean): Declaration["kind"] {
  if (element.name === "font" || element.name === "fontfamily") return "font";
  if (isTemplate(element)) return isSet(element, "intrinsic") ? "intrinsic" : "template";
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
