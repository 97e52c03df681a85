import type { XmlElement } from "../../../addon/xml.js";
import { attributeOf, namesIn } from "../../../addon/xml-names.js";
import { usesOf } from "../../../lua/outline/nil.js";
import type { Value } from "../../../lua/outline/types.js";
import { calleeName, globalName, is } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { append, lazily } from "../../../model/maps.js";
import { valuesOfGlobal, xmlFramesOf } from "../../../model/xml-frames.js";
import { defineRule } from "../../rule.js";
import { isSetInLua, isUnknownToGame, nearKey } from "./frame-members.js";

const withKey = (key: string): Record<string, string> => ({
  "Kettle.lua": "KettleMixin = {}\nfunction KettleMixin:Open() self.Lid:Hide() end",
  "Kettle.xml": `<Ui>\n  <Frame mixin="KettleMixin">\n    <Frames><Frame parentKey="${key}"/></Frames>\n  </Frame>\n</Ui>`,
});

export default defineRule({
  code: "parent-key-mismatch",
  severity: "warning",
  summary: "Lua uses a frame's child under nearly the name that its `parentKey` gives it",
  explanation: `The member is nil, so the line raises an error. The rule knows a frame as \`self\` in its mixins and
    scripts, by its global name, and as what \`CreateFrame\` makes from its template.`,
  wrong: withKey("lid"),
  right: withKey("Lid"),
  word: ({ used, key }: { used: string; key: string }) => [
    `this frame has no member ${used}: its XML calls it ${key}`,
    `Write ${key} here, or ${used} in the XML.`,
  ],
  cause: ({ used }) => used,
  checkCode(addon, report) {
    const { code, callers } = addon;
    if (!addon.ownFiles.some(({ xml }) => xml?.keys.length)) return;
    const frames = xmlFramesOf(addon);
    const elementsOf = elementFinder(addon);
    for (const [used, reads] of addon.index.memberReads())
      for (const use of code.hasXmlKey(used) || code.storesNamed(used).length > 0 ? [] : reads.flatMap(usesOf)) {
        const { how, value } = use;
        if (how === "call" || !is(value, "read") || code.fileAt(use).isLibrary) continue;
        const owners = elementsOf(value.owner).map(frames.frameOf);
        const key = owners.map((frame) => nearKey(used, frame)).find(Boolean);
        // Children such as Tab1 and Tab2 are often made in a loop.
        if (!key || key.replace(/\d/g, "") === used.replace(/\d/g, "")) continue;
        if (isSetInLua(used, addon) || callers.isDead(use)) continue;
        const isForeign = (mixin: string): boolean => valuesOfGlobal(mixin, addon).length === 0;
        const mayBeGames = owners.some(({ mayInherit, mixins }) => mayInherit(used) || mixins.some(isForeign));
        const isKeyUsed = code.memberReadsNamed(key).length > 0;
        const isInData = addon.clients.some(({ names }) => names?.isMember(used));
        if (mayBeGames && (isKeyUsed || isInData) && !isUnknownToGame(used, addon)) continue;
        if (!reads.some((read) => read.isTested && read.scope.routine.outline === use.scope.routine.outline))
          report(use, { used, key });
      }
  },
});

/** The mixin tables, and the first parameters of handlers, with the elements that they stand for. */
function standInsOf(addon: AddonModel): Map<Value, XmlElement[]> {
  const frames = xmlFramesOf(addon);
  const standIns = new Map<Value, XmlElement[]>();
  const handlers = new Map<Value, XmlElement[]>();
  for (const { xml, outlines } of addon.ownFiles) {
    if (!xml) continue;
    for (const { kind, name, element } of xml.references) {
      const frame = kind === "handler" ? frames.ownerOf(element) : element;
      for (const value of frame && kind !== "template" ? valuesOfGlobal(name, addon) : [])
        if (frame && value !== null) append(kind === "mixin" ? standIns : handlers, value, frame);
    }
    // Only where one script alone starts on a line is it plain whose outline that is.
    const scripts = new Map<number, XmlElement[]>();
    for (const script of xml.elements.flatMap(({ name, children }) => (name === "scripts" ? children : [])))
      append(scripts, script.line, script);
    for (const { firstLine, routines, calls } of outlines) {
      const owners = new Set(scripts.get(firstLine)?.map((script) => frames.ownerOf(script)));
      const [frame] = owners;
      const self = routines[1]?.self;
      if (!frame || !self || owners.size > 1) continue;
      append(standIns, self, frame);
      for (const { value, args, hasColon } of calls)
        for (const routine of args[0] === self && !hasColon ? addon.origins.of(value) : [])
          append(handlers, routine, frame);
    }
  }
  for (const [routine, elements] of handlers)
    if (is(routine, "function") && routine.self) standIns.set(routine.self, elements);
  return standIns;
}

/** Gives a function that says which elements of XML a value of Lua is. */
function elementFinder(addon: AddonModel): (value: Value) => XmlElement[] {
  const frames = xmlFramesOf(addon);
  const standIns = lazily(() => standInsOf(addon));
  const ofOrigin = (origin: Value, depth: number): XmlElement[] => {
    if (is(origin, "call") && calleeName(origin) === "CreateFrame" && typeof origin.args[3] === "string")
      return namesIn(origin.args[3]).flatMap((name) => frames.withName(name));
    if (!is(origin, "read")) return standIns().get(origin) ?? [];
    const name = globalName(origin);
    if (name) return frames.withName(name).filter((element) => attributeOf(element, "name") === name);
    return find(origin.owner, depth + 1).flatMap((element) => frames.frameOf(element).keys.get(origin.key) ?? []);
  };
  const find = (value: Value, depth = 0): XmlElement[] =>
    depth > MOST_STEPS ? [] : addon.origins.of(value).flatMap((origin) => ofOrigin(origin, depth));
  return (value) => find(value);
}

const MOST_STEPS = 4;
