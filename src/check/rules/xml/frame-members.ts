import type { AddonModel } from "../../../model/addon-model.js";
import type { XmlFrame } from "../../../model/xml-frames.js";
import { nearest } from "../../../suggest.js";

/** Whether any Lua that the addon can see may set a member of this name, on whatever table. Slow: ask last. */
export function isSetInLua(key: string, { code }: AddonModel): boolean {
  return code.storesNamed(key).length > 0 || code.hasText(key) || code.unfollowedWith(key).length > 0;
}

/** Whether game data shows that no widget, template or mixin of the game has this member, and no other code is unseen. */
export function isUnknownToGame(key: string, { clients, seesAllCode }: AddonModel): boolean {
  return seesAllCode && clients.every(({ names }) => names?.isWhole && !names.isMember(key));
}

/** Short names are too often one letter from each other. */
export function slipFor(name: string, candidates: Iterable<string>): string | undefined {
  return nearest(name, candidates, name.length > 6 ? 2 : name.length > 2 ? 1 : 0);
}

export function nearKey(key: string, { keys }: XmlFrame): string | undefined {
  return slipFor(key, keys.keys());
}
