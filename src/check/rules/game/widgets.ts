import type { Call, Value } from "../../../lua/outline/types.js";
import { calleeName, globalName, is } from "../../../lua/outline/values.js";
import type { AddonModel } from "../../../model/addon-model.js";

/** The methods that make a widget: its type, and the place of its template among their arguments. */
const MAKERS = new Map([
  ["CreateTexture", ["Texture", 3] as const],
  ["CreateMaskTexture", ["MaskTexture", 3] as const],
  ["CreateFontString", ["FontString", 3] as const],
  ["CreateLine", ["Line", 3] as const],
  ["CreateAnimationGroup", ["AnimationGroup", 2] as const],
]);

export interface Widget {
  /** Undefined if it is worked out. */
  readonly type: string | undefined;
  readonly madeBy: Call;
  /** A template may bring methods of its own. */
  readonly hasTemplate: boolean;
}

/** The widget that a value surely is, if the addons make it. */
export function widgetOf({ code, origins }: AddonModel, value: Value): Widget | undefined {
  const madeBy = origins.sole(value);
  if (!is(madeBy, "call")) return undefined;
  const { args, hasOpenArgs } = madeBy;
  const hasTemplateAt = (place: number): boolean => hasOpenArgs || args[place] !== undefined;
  if (globalName(madeBy.value) === "CreateFrame")
    return { type: typeof args[0] === "string" ? args[0] : undefined, madeBy, hasTemplate: hasTemplateAt(3) };
  const name = calleeName(madeBy) ?? "";
  const [type, place = 0] = MAKERS.get(name) ?? [];
  const isGames = type && madeBy.hasColon && (code.storesNamed(name).length === 0 || is(origins.sole(args[0]), "call"));
  return isGames && origins.storesInto(args[0], name).length === 0
    ? { type, madeBy, hasTemplate: hasTemplateAt(place) }
    : undefined;
}
