import type { XmlElement } from "../../../addon/xml.js";
import { attributeOf, isTemplate } from "../../../addon/xml-names.js";
import type { Value } from "../../../lua/outline/types.js";
import { is } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";
import { valuesOfGlobal, xmlFramesOf } from "../../../model/xml-frames.js";
import { defineRule } from "../../rule.js";
import { isSetInLua, isUnknownToGame, slipFor } from "./frame-members.js";

export interface Facts {
  readonly method: string;
  readonly mixins: readonly string[];
  readonly near: string | undefined;
}

const running = (method: string): Record<string, string> => ({
  "Lid.lua": "KettleLidMixin = {}\nfunction KettleLidMixin:OnLoad() self:Hide() end",
  "Lid.xml": `<Ui>\n  <Frame mixin="KettleLidMixin">\n    <Scripts><OnLoad method="${method}"/></Scripts>\n  </Frame>\n</Ui>`,
});

export default defineRule({
  code: "script-method-missing",
  severity: "warning",
  summary: "A script in XML names a `method` that none of the frame's mixins has",
  explanation: `The script never runs. Letter case matters. Where the frame has a template or mixin of the game, the rule
    needs game data, or one of your own methods with nearly that name.`,
  wrong: running("Onload"),
  right: running("OnLoad"),
  word: ({ method, mixins, near }: Facts) => [
    mixins.length > 0
      ? `${mixins.join(" and ")} ${mixins.length > 1 ? "have" : "has"} no method ${method}, so this script never runs`
      : `this frame has no mixin to give it the method ${method}, so this script never runs`,
    near ? `Did you mean ${near}?` : "Define the method in a mixin of this frame, or remove the script.",
  ],
  cause: ({ method, mixins }) => [method, mixins],
  checkCode(addon, report) {
    for (const file of addon.ownFiles)
      for (const script of file.xml?.elements ?? []) {
        const method = attributeOf(script, "method");
        const owner = method && xmlFramesOf(addon).ownerOf(script);
        const missing = owner && judge(method, owner, addon);
        if (missing) report({ file, line: script.line }, missing);
      }
  },
});

/** Whether a mixin is a table whose every member is set by name, in code that can be seen. */
function isPlain(name: string, addon: AddonModel): boolean {
  const { code, origins } = addon;
  const tables = valuesOfGlobal(name, addon);
  return (
    code.storesNamed(name).every(({ value }) => is(value, "table") && !value.isHandedOn) &&
    !code.globalReadsNamed(name).some(({ isHandedOn }) => isHandedOn) &&
    code.unfollowedWith(name).length === 0 &&
    !code.unnamedStores().some(({ owner }) => origins.of(owner).some((table) => tables.includes(table)))
  );
}

function judge(method: string, owner: XmlElement, addon: AddonModel): Facts | undefined {
  const { code, origins } = addon;
  const { mixins, mayInherit } = xmlFramesOf(addon).frameOf(owner);
  const tables: Value[] = mixins.flatMap((name) => valuesOfGlobal(name, addon));
  const isInMixins = (key: string): boolean => tables.some((table) => origins.storesInto(table, key).length > 0);
  if (isInMixins(method) || code.hasXmlKey(method)) return undefined;
  // One that is not defined is either the game's, or has a finding of its own.
  const areAllSeen = mixins.every((name) => valuesOfGlobal(name, addon).length > 0);
  // No method of a widget has such a name.
  const isClosed =
    areAllSeen && /^On/.test(method) && !mayInherit(method) && mixins.every((name) => isPlain(name, addon));
  // What inherits a template may bring the method in a mixin of its own.
  const isCertain = isClosed && !isTemplate(owner);
  if ((isTemplate(owner) && mixins.length === 0) || (!isCertain && isSetInLua(method, addon))) return undefined;
  const alike = code.indexes.flatMap((index) => [...index.stores().keys()].filter((key) => slipFor(method, [key])));
  const near = slipFor(
    method,
    alike.filter((key) => key !== `On${method}` && isInMixins(key)),
  );
  const isGames = addon.clients.some(({ names }) => names?.isMember(method));
  const isMissing = isClosed || (near !== undefined && !isGames) || (areAllSeen && isUnknownToGame(method, addon));
  return isMissing ? { method, mixins, near } : undefined;
}
