import { posix } from "node:path";
import type { Outline, Text, Value } from "../../../lua/outline/types.js";
import { calleeName, is, lineAt, outlineAt, withAddonName } from "../../../lua/outline/values.js";
import type { CodeFile } from "../../../model/code-file.js";
import { lazily, remembering } from "../../../model/maps.js";
import { extensionOf, topFolderOf } from "../../../tree/paths.js";
import { decodeByteString } from "../../../tree/text.js";
import { perSubject } from "../../subject.js";

const ADDONS_FOLDER = /addons[\\/]/i;
/** A path that is the whole text, or an inline picture. One in the middle of a sentence is advice to the player. */
const ADDON_PATH = /(?:^|\|T|src=")[\\/]*interface[\\/]+addons[\\/]+([^|:"\r\n]+)/gi;
/** A pattern, a format or a folder. */
const NO_FILE = /[%*?<>{$]|[\\/]$/;
const INTERCHANGEABLE = /\.(blp|tga)$/;
/** Maintained addons name a PNG where they ship a TGA, so the client most likely finds that too. */
const FALLS_BACK = /\.(blp|tga|png)$/;
const MEDIA = new Set(["", ".blp", ".tga", ".png", ".jpg", ".jpeg", ".ttf", ".otf", ".ogg", ".mp3", ".wav"]);
const SEARCHES = new Set(["find", "match", "gmatch", "gsub", "strfind", "strmatch"]);

export const gamePath = (path: string): string => `Interface\\AddOns\\${path.replaceAll("/", "\\")}`;

/** The tree paths of the media that a text names. */
export function mediaIn(text: string): string[] {
  return Array.from(text.matchAll(ADDON_PATH), ([, path = ""]) => path.trim())
    .filter((path) => !NO_FILE.test(path))
    .map((path) => posix.normalize(path.replaceAll("\\", "/")))
    .filter((path) => path.includes("/") && MEDIA.has(extensionOf(path)));
}

export interface Mention {
  readonly path: string;
  readonly line: number;
  /** Undefined in an attribute of XML. */
  readonly text: Text | undefined;
}

export function mentionsIn({ addon, outlines, xml }: CodeFile): Mention[] {
  const inLua = outlines
    .flatMap(({ paths }) => paths.filter(({ text }) => ADDONS_FOLDER.test(text)))
    .flatMap((text) =>
      mediaIn(withAddonName(decodeByteString(text.text), addon)).map((path) => ({ path, line: lineAt(text), text })),
    );
  const inXml = (xml?.elements ?? [])
    .filter(({ name }) => name !== "script" && name !== "include")
    .flatMap(({ attributes, line }) =>
      [...attributes.values()]
        .filter(({ value }) => ADDONS_FOLDER.test(value))
        .flatMap(({ value }) => mediaIn(value).map((path) => ({ path, line, text: undefined }))),
    );
  return [...inXml, ...inLua];
}

function valuesIn(value: Value): Value[] {
  return is(value, "variable") ? [value, ...value.assignments].map((each) => each.value) : [value];
}

const piecesOf = new WeakMap<Outline, ReadonlySet<Value>>();

/** A string that is compared, searched for or added to need not name a file. */
export function isPiece(text: Text): boolean {
  const outline = outlineAt(text);
  const { branches, calls, joins, paths } = outline;
  const pieces =
    piecesOf.get(outline) ??
    new Set([
      ...joins.flatMap(({ operands }) => operands.flatMap(valuesIn)),
      ...branches.flatMap(({ test }) => (is(test, "operation") ? test.operands : [])),
      ...calls.flatMap((call) => (SEARCHES.has(calleeName(call) ?? "") ? call.args : [])),
    ]);
  piecesOf.set(outline, pieces);
  return pieces.has(text.text) || paths.some((other) => other.text !== text.text && other.text.startsWith(text.text));
}

/** Finds media as the client does: in any letter case, and a texture with either extension or none. */
export const mediaOf = perSubject(({ tree }) => {
  const byAddon = lazily(() => {
    const addons = new Map<string, Set<string>>();
    for (const written of tree.keys()) {
      const path = written.toLowerCase().replace(INTERCHANGEABLE, "");
      const addon = topFolderOf(path);
      addons.set(addon, (addons.get(addon) ?? new Set()).add(path));
    }
    return addons;
  });
  const pathsBeside = (path: string): Set<string> | undefined => byAddon().get(topFolderOf(path).toLowerCase());
  return {
    holdsAddonOf: (path: string): boolean => pathsBeside(path) !== undefined,
    has: remembering((written: string): boolean => {
      const [path, paths = new Set<string>()] = [written.toLowerCase(), pathsBeside(written)];
      if (paths.has(path.replace(FALLS_BACK, "")) || paths.has(path)) return true;
      // Without an extension, it may be only the start of a name.
      return extensionOf(path) === "" && [...paths].some((other) => other.startsWith(path));
    }),
  };
});
