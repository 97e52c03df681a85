import type { ExternalEntry } from "../project/externals/external.js";
import { curseSlugOf } from "../project/externals/source.js";
import type { ExternalFiles } from "./steps/externals.js";

/* Some libraries are embedded one by one, but players can only install them together, as one addon. */

const ACE3_PART =
  /^Ace(Addon|Bucket|Comm|Config|Console|DB|DBOptions|Event|GUI|Hook|Locale|Serializer|Tab|Timer)-3\.0$/i;

const squashed = (name: string): string => name.toLowerCase().replace(/[^a-z\d]/g, "");

/** The CurseForge project, else the name in the URL if that is Ace2 or Ace3. */
function projectOf(entry: ExternalEntry): string | undefined {
  return (curseSlugOf(entry) ?? /[/:](ace[23])(?:\.git)?(?:\/|$)/i.exec(entry.url)?.[1])?.toLowerCase();
}

export interface Origin {
  /** Undefined for a committed library. */
  readonly entry: ExternalEntry | undefined;
  readonly externals: readonly ExternalEntry[];
  readonly fetched: readonly ExternalFiles[];
}

/** The addon that players install to get the library `name`. */
export function addonSupplying(name: string, { entry, externals, fetched }: Origin): string {
  if (ACE3_PART.test(name)) return "Ace3";
  const partOf = fetched.find(({ folder }) => folder === entry?.folder)?.partOf;
  const project = entry && projectOf(entry);
  if (partOf || !project) return partOf ?? name;
  if (/^ace[23]$/.test(project)) return project.replace("a", "A");
  // A project's slug does not spell its folder, so only a library of that name can tell.
  const parts = externals.filter((other) => projectOf(other) === project);
  const names = parts.map(({ folder }) => folder.slice(folder.lastIndexOf("/") + 1));
  if (squashed(name).startsWith(squashed(project))) return name;
  return names.find((other) => squashed(other).startsWith(squashed(project))) ?? name;
}
