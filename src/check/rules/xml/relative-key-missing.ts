import type { XmlElement } from "../../../addon/xml.js";
import { attributeOf, isTemplate } from "../../../addon/xml-names.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { xmlFramesOf } from "../../../model/xml-frames.js";
import { defineRule } from "../../rule.js";
import { isSetInLua, isUnknownToGame, nearKey } from "./frame-members.js";

export interface Facts {
  readonly key: string;
  readonly near: string | undefined;
}

const anchoredTo = (key: string): Record<string, string> => ({
  "Frames.xml": `<Ui>
  <Frame>
    <Layers><Layer>
      <FontString parentKey="Text"/>
      <Texture>
        <Anchors><Anchor point="LEFT" relativeKey="$parent.${key}"/></Anchors>
      </Texture>
    </Layer></Layers>
  </Frame>
</Ui>`,
});

export default defineRule({
  code: "relative-key-missing",
  severity: "warning",
  summary: "An anchor's `relativeKey` names a child that the frame does not have",
  explanation: `The client anchors to the parent instead, so the frame or texture is in the wrong place. Where the frame
    inherits a template of the game, the rule needs game data.`,
  wrong: anchoredTo("Txt"),
  right: anchoredTo("Text"),
  word: ({ key, near }: Facts) => [
    `relativeKey names ${key}, but that frame has no child with this parentKey`,
    near ? `Did you mean ${near}?` : "Give the child that parentKey, or anchor to another.",
  ],
  cause: ({ key }) => key,
  checkCode(addon, report) {
    for (const file of addon.ownFiles)
      for (const element of file.xml?.elements ?? []) {
        const path = element.name === "anchor" ? attributeOf(element, "relativekey") : undefined;
        const broken = path && brokenStep(element, path.split("."), addon);
        if (broken) report({ file, line: element.line }, broken);
      }
  },
});

function brokenStep(anchor: XmlElement, steps: readonly string[], addon: AddonModel): Facts | undefined {
  const frames = xmlFramesOf(addon);
  let at = frames.ownerOf(anchor);
  for (const key of steps) {
    if (!at || at.name === "keyvalue") return undefined;
    if (/^\$parent(key)?$/i.test(key)) {
      at = frames.parentOf(at);
      continue;
    }
    const frame = frames.frameOf(at);
    if (frame.keys.has(key)) {
      at = frame.keys.get(key);
      continue;
    }
    if (!/^\w+$/.test(key)) return undefined;
    const near = nearKey(key, frame);
    // What inherits a template may add the child. And where the key is another frame's, the parent is mostly meant,
    // which is what the client falls back on.
    if (addon.code.hasXmlKey(key) && (near === undefined || isTemplate(at))) return undefined;
    if (frame.mayInherit(key) && !isUnknownToGame(key, addon)) return undefined;
    return isSetInLua(key, addon) ? undefined : { key, near };
  }
  return undefined;
}
