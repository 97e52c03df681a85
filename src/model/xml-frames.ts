import type { XmlElement } from "../addon/xml.js";
import { attributeOf, isTemplate, namesIn } from "../addon/xml-names.js";
import type { Value } from "../lua/outline/types.js";
import { is } from "../lua/outline/values.js";
import type { SuiteModel } from "./addon-model.js";
import type { CodeFile } from "./code-file.js";
import { append, remembering } from "./maps.js";
import type { VisibleCode } from "./visible-code.js";

/** Elements that only group what belongs to the object around them. */
const GROUPS = new Set(
  "scopedmodifier frames layers layer animations scrollchild controlpoints anchors scripts keyvalues mixins".split(" "),
);
/** The widgets that come with no members of their own. Any other element may be an intrinsic, which has some. */
const PLAIN = /^(frame|button|checkbutton|editbox|scrollframe|slider|statusbar|animationgroup|\w*texture|fontstring)$/;
/** The one template of the game that most frames inherit, and all that it may give them. */
const BACKDROP = { name: "backdroptemplate", gives: /^(Center|\w+(Edge|Corner)|\w*[bB]ackdrop\w*)$/ };

/** An object as XML describes it, together with the templates that it inherits. */
export interface XmlFrame {
  /** The element itself comes first. */
  readonly parts: readonly XmlElement[];
  /** Its members from `parentKey`, `parentArray` and `KeyValue`, each with the element that gives it. */
  readonly keys: ReadonlyMap<string, XmlElement>;
  readonly mixins: readonly string[];
  /** Whether something that cannot be seen, such as a template of the game, may give it this member. */
  readonly mayInherit: (key: string) => boolean;
}

/** The frames, textures and templates of all the XML that an addon can see. */
export class XmlFrames {
  private readonly owners = new Map<XmlElement, XmlElement>();
  private readonly members = new Map<XmlElement, XmlElement[]>();
  private readonly named = new Map<string, XmlElement[]>();

  constructor(files: readonly CodeFile[]) {
    const visit = (parent: XmlElement, owner: XmlElement | undefined): void => {
      for (const element of parent.children) {
        const name = attributeOf(element, "name");
        if (name) append(this.named, name.toLowerCase(), element);
        if (owner && !GROUPS.has(element.name)) {
          this.owners.set(element, owner);
          append(this.members, owner, element);
        }
        visit(element, GROUPS.has(element.name) ? owner : element);
      }
    };
    for (const { xml } of files) if (xml) visit(xml.root, undefined);
  }

  /** The object that an anchor, a script or another object is written in. */
  ownerOf(element: XmlElement): XmlElement | undefined {
    return this.owners.get(element);
  }

  /** The object that will be this one's parent, where that is known. */
  parentOf(element: XmlElement): XmlElement | undefined {
    const isMoved = this.frameOf(element).parts.some((part) => attributeOf(part, "parent"));
    return isMoved || isTemplate(element) ? undefined : this.owners.get(element);
  }

  /** Several clients may each have their own. */
  withName(name: string): readonly XmlElement[] {
    return this.named.get(name.toLowerCase()) ?? [];
  }

  readonly frameOf = remembering((element: XmlElement): XmlFrame => {
    const parts = new Set([element]);
    const unseen: string[] = [];
    for (const part of parts) {
      const templates = namesIn(attributeOf(part, "inherits"));
      for (const name of PLAIN.test(part.name) ? templates : [...templates, part.name]) {
        if (this.withName(name).length === 0) unseen.push(name.toLowerCase());
        for (const template of this.withName(name)) parts.add(template);
      }
    }
    const keys = new Map<string, XmlElement>();
    const mixins = [...parts].flatMap((part) =>
      ["mixin", "securemixin"].flatMap((list) => namesIn(attributeOf(part, list))),
    );
    for (const member of [...parts].flatMap((part) => this.members.get(part) ?? [])) {
      if (member.name === "mixin") mixins.push(attributeOf(member, "key") ?? "");
      for (const key of this.keysGivenBy(member)) keys.set(key, member);
    }
    const mayInherit = (key: string): boolean =>
      unseen.some((name) => name !== BACKDROP.name || BACKDROP.gives.test(key));
    return { parts: [...parts], keys, mixins, mayInherit };
  });

  /** A child may have its `parentKey` from its template. */
  private keysGivenBy(member: XmlElement): string[] {
    if (member.name === "keyvalue") return [attributeOf(member, "key") ?? ""];
    const templates = namesIn(attributeOf(member, "inherits")).flatMap((name) => this.withName(name));
    return [member, ...templates].flatMap((part) =>
      ["parentkey", "parentarray"].flatMap((key) => attributeOf(part, key) ?? []),
    );
  }
}

const framesIn = new WeakMap<VisibleCode, XmlFrames>();

export function xmlFramesOf({ code }: SuiteModel): XmlFrames {
  const frames = framesIn.get(code) ?? new XmlFrames(code.files());
  framesIn.set(code, frames);
  return frames;
}

/** What the code gives to a global that XML names, as a mixin or a handler. */
export function valuesOfGlobal(name: string, { code, origins }: SuiteModel): Value[] {
  return code.storesNamed(name).flatMap(({ owner, value }) => (is(owner, "globals") ? origins.of(value) : []));
}
