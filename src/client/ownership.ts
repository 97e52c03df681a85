import type { Installation } from "./installation.js";
import { globalsAssignedIn } from "./installation.js";
import type { Session, Unseen } from "./session.js";

const SHORTEST_STEM = 3;
/** Libraries that are found through LibStub or a global of their own, and leave their host's tables alone. */
const SELF_CONTAINED = /\/(Lib[A-Z]|Ace[A-Z3]|CallbackHandler|ChatThrottleLib|TaintLess|[^/]*-\d+\.\d)/;

interface OwnNames {
  /** The first word of each addon's name. */
  readonly stems: ReadonlySet<string>;
  readonly globals: ReadonlySet<string>;
}

const ownNames = new WeakMap<Installation["outlines"], OwnNames>();

function ownNamesOf({ addons, outlines }: Installation): OwnNames {
  const known = ownNames.get(outlines);
  if (known) return known;
  const stems = new Set([...addons.keys()].flatMap((addon) => addon.match(/[a-z\d]+/)?.[0] ?? []));
  const globals = new Set<string>();
  for (const outline of outlines.values()) for (const name of globalsAssignedIn(outline)) globals.add(name);
  ownNames.set(outlines, { stems, globals });
  return { stems, globals };
}

/** The globals that the addons assign anywhere. */
export function assignedGlobals({ installation }: Session): ReadonlySet<string> {
  return ownNamesOf(installation).globals;
}

export function isNamedAfterAddon({ installation }: Session, name: string): boolean {
  const { stems } = ownNamesOf(installation);
  const letters = /^[a-z\d]{0,64}/.exec(name.toLowerCase())?.[0] ?? "";
  for (let length = SHORTEST_STEM; length <= letters.length; length++)
    if (stems.has(letters.slice(0, length))) return true;
  return false;
}

export function isLibraryName(name: string): boolean {
  return /^Lib[A-Z]|Lib(rary)?$/.test(name);
}

/** Whether unseen code is a library of the kind that sets no name of the addon's. */
export function keepsToItself({ reason, name }: Unseen): boolean {
  return reason !== "dependency" && SELF_CONTAINED.test(name);
}
