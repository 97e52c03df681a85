import { posix } from "node:path";
import { uiXmlOf, type XmlElement } from "../../addon/xml.js";
import { extensionOf, isWithinIgnoringCase, topFolderOf } from "../../tree/paths.js";
import { decodeByteString } from "../../tree/text.js";
import { type FileTree, perFile } from "../../tree/tree.js";
import type { Place } from "../finding.js";
import type { Subject } from "../subject.js";
import { firstTime, type LoadedAddon, type LoadedFile, placeIn } from "./loaded.js";
import { withAddonName } from "./values.js";

/** A path that is the whole text, or an inline picture. One in the middle of a sentence is advice to the player. */
const ADDON_PATH = /(?:^|\|T|src=")[\\/]*interface[\\/]+addons[\\/]+([^|:"\r\n]+)/gi;
/** A pattern, a format or a folder. */
const NO_FILE = /[%*?<>{$]|[\\/]$/;
const INTERCHANGEABLE = /\.(blp|tga)$/;
/** Maintained addons name a PNG where they ship a TGA, so the client most likely finds that too. */
const FALLS_BACK = /\.(blp|tga|png)$/;
const MEDIA = new Set(["", ".blp", ".tga", ".png", ".jpg", ".jpeg", ".ttf", ".otf", ".ogg", ".mp3", ".wav"]);

interface Mention {
  readonly text: string;
  readonly line: number;
}

/** The tree paths of the media that a text names. */
function mediaIn(text: string): string[] {
  return Array.from(text.matchAll(ADDON_PATH), ([, path = ""]) => path.trim())
    .filter((path) => !NO_FILE.test(path))
    .map((path) => posix.normalize(path.replaceAll("\\", "/")))
    .filter((path) => path.includes("/") && MEDIA.has(extensionOf(path)));
}

function mentionsIn(element: XmlElement): Mention[] {
  if (element.name === "script" || element.name === "include") return [];
  const own = [...element.attributes.values()].filter(({ value }) => /addons[\\/]/i.test(value));
  return [...own.map(({ value }) => ({ text: value, line: element.line })), ...element.children.flatMap(mentionsIn)];
}

const xmlMentionsOf = perFile((file) => {
  const { root } = uiXmlOf(file);
  return root ? mentionsIn(root) : [];
});

/** Finds media as the client does: in any letter case, and a texture with either extension or none. */
export class MediaIndex {
  private readonly paths: Set<string>;
  private readonly addons: Set<string>;
  private readonly verdicts = new Map<string, boolean>();

  private readonly mentioned = new Map<string, string[]>();

  constructor(tree: FileTree) {
    this.paths = new Set(Array.from(tree.keys(), (path) => path.toLowerCase().replace(INTERCHANGEABLE, "")));
    this.addons = new Set(Array.from(this.paths, topFolderOf));
  }

  /** `mediaIn`, once for all flavours. */
  namedIn(text: string): string[] {
    const paths = this.mentioned.get(text) ?? mediaIn(text);
    this.mentioned.set(text, paths);
    return paths;
  }

  holdsAddonOf(path: string): boolean {
    return this.addons.has(topFolderOf(path).toLowerCase());
  }

  has(written: string): boolean {
    const path = written.toLowerCase();
    if (this.paths.has(path.replace(FALLS_BACK, "")) || this.paths.has(path)) return true;
    if (extensionOf(path) !== "") return false;
    // Without an extension, it may be only the start of a name.
    if (!this.verdicts.has(path))
      this.verdicts.set(
        path,
        [...this.paths].some((other) => other.startsWith(path)),
      );
    return this.verdicts.get(path) === true;
  }
}

/** Where an embedded library has the file that it looks for in its standalone folder. */
function embeddedCopy(path: string, { path: user }: LoadedFile, index: MediaIndex): string | undefined {
  const folder = topFolderOf(path);
  const at = user.toLowerCase().lastIndexOf(`/${folder.toLowerCase()}/`);
  const copy = `${user.slice(0, at)}/${path}`;
  return at >= 0 && index.has(copy) ? copy : undefined;
}

/** Reports the textures, fonts and sounds that are named in an addon of the package, but are not in it. */
export function checkMedia(addon: LoadedAddon, index: MediaIndex, subject: Subject): void {
  const { tree, findings, unfetched = [], exclusionOf } = subject;
  const isFirst = firstTime();

  function report(path: string, place: Place): void {
    if (unfetched.some((folder) => isWithinIgnoringCase(path, folder)) || !isFirst(path.toLowerCase())) return;
    const candidates = extensionOf(path) === "" ? [`${path}.tga`, `${path}.blp`] : [path];
    findings.add("media-missing", place, {
      path,
      exclusion: candidates.map((each) => exclusionOf?.(each)).find(Boolean),
    });
  }
  const isMissing = (path: string): boolean => index.holdsAddonOf(path) && !index.has(path);

  const { toc, flavour } = addon.graph;
  for (const { value, line } of addon.toc.directives)
    for (const path of mediaIn(value).filter(isMissing))
      report(path, { path: toc, file: tree.get(toc), line: line.number, flavour: flavour.id });

  for (const loaded of addon.files) {
    const judge = ({ text, line }: Mention, isExcused: () => boolean): void => {
      for (const path of index.namedIn(text)) {
        const copy = index.holdsAddonOf(path) ? undefined : embeddedCopy(path, loaded, index);
        if ((!copy && !isMissing(path)) || isExcused()) continue;
        if (!copy) report(path, placeIn(addon, loaded, line));
        else if (isFirst(topFolderOf(path)))
          findings.add("media-standalone", placeIn(addon, loaded, line), { path, copy });
      }
    };
    if (loaded.kind === "xml") for (const mention of xmlMentionsOf(loaded.file)) judge(mention, () => false);
    const { paths = [], pieces } = loaded.facts ?? {};
    for (const { name, site } of paths) {
      const isPiece = (): boolean =>
        pieces?.has(name) === true || paths.some((other) => other.name !== name && other.name.startsWith(name));
      // A build for one game may leave out the media of another.
      const text = withAddonName(decodeByteString(name), addon.graph.addon);
      judge({ text, line: site.line }, () => isPiece() || (subject.allowsUnused === true && addon.isGuarded(site)));
    }
  }
}
