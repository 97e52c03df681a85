import { embeddedLua, uiXmlOf } from "../../addon/xml.js";
import { type GameData, isNamespace } from "../../game-data/names.js";
import { compiledOf } from "../../lua/compiled.js";
import { globalPath, keyOf, type SkimReader, skimChunk, tagOf } from "../../lua/skim.js";
import { fromByteString } from "../../tree/text.js";
import { perFile, TreeFile } from "../../tree/tree.js";
import { dependingOn, dependsOnClient, GuardFacts } from "./guards.js";
import { LocaleFacts } from "./locale-facts.js";
import { ADDON_NAME, type Here, type Tag, tagged, type Use, type Value } from "./values.js";

const ADDONS_FOLDER = /addons[\\/]/i;
const FOLLOWED_LIBRARIES = new Set(["AceLocale-3.0", "AceDB-3.0"]);
const SEARCHES = new Set(["find", "match", "gmatch", "gsub", "strfind", "strmatch"]);
/** These fail when given nil for a table. */
const TAKE_TABLES = new Set(["pairs", "ipairs", "Mixin", "CreateFromMixins", "hooksecurefunc"]);

/** What the plain rules need of one file, gathered in one pass over its bytecode. */
export class LuaFacts implements SkimReader<Tag> {
  readonly firstArgument: Value;
  readonly guards = new GuardFacts();
  readonly locale = new LocaleFacts();
  /** The globals, and members of the game's namespaces, that the file sets. */
  readonly defined = new Set<string>();
  /** The endings of the globals whose names it puts together. */
  readonly definedEndings = new Set<string>();
  /** Uses that fail if the global is nil, of those globals that `isOfInterest`. */
  readonly needs: Use[] = [];
  /** What it asks CreateFrame to inherit. */
  readonly templates: Use[] = [];
  /** The names that it gives to AceDB. */
  readonly databases: Use[] = [];
  /** Strings that hold a path into the AddOns folder. */
  readonly paths: Use[] = [];
  /** Strings that are compared, searched for or added to, and so need not name a file. */
  readonly pieces = new Set<string>();
  /** It calls setfenv, so its globals may not be the game's. */
  hasOwnEnvironment = false;
  /** It may give functions from any file another table of globals. */
  makesEnvironments = false;
  /** It calls CreateFont with a name that is worked out. */
  makesUnseenFonts = false;

  constructor(
    private readonly isOfInterest: (global: string) => boolean,
    isMainChunk: boolean,
  ) {
    this.firstArgument = isMainChunk ? ADDON_NAME : null;
  }

  private need(value: Value, here: Here): void {
    const name = globalPath(value);
    if (name && this.isOfInterest(name)) this.needs.push({ name, site: here.site() });
  }

  private addPiece(value: Value): void {
    if (typeof value === "string" && this.paths.length > 0) this.pieces.add(value);
  }

  text(text: string, here: Here): void {
    if (text.length > 16 && ADDONS_FOLDER.test(text)) this.paths.push({ name: text, site: here.site() });
  }

  read(table: Value, key: Value, here: Here): Value {
    this.need(table, here);
    this.locale.read(table, key, here);
    return null;
  }

  store(table: Value, key: Value, value: Value, path: string | undefined, here: Here): void {
    this.need(table, here);
    this.need(key, here);
    const built = tagOf(key);
    if (path !== undefined) this.defined.add(path);
    else if (built?.is === "built" && globalPath(table) === "") this.definedEndings.add(built.ending);
    this.guards.store(key, value, here);
    this.locale.store(table, key, value);
  }

  call(callee: Value, args: readonly Value[], here: Here): Value {
    const name = keyOf(callee) ?? "";
    const [first, second] = args;
    this.need(callee, here);
    if (SEARCHES.has(name)) for (const argument of args) this.addPiece(argument);
    else if (TAKE_TABLES.has(name)) for (const argument of args) this.need(argument, here);
    if (name === "CreateFont" && typeof first !== "string") this.makesUnseenFonts = true;
    this.makesEnvironments ||= name === "setfenv";
    if (name === "setfenv") this.hasOwnEnvironment ||= typeof first === "number" || first === null;
    else if (name === "CreateFrame" || name === "CreateFont")
      this.addCreated(name === "CreateFont" ? first : second, args[3], here);
    else if (name === "setglobal" && typeof first === "string") this.defined.add(first);
    else if (name === "rawset" && globalPath(first) === "" && typeof second === "string") this.defined.add(second);
    else if (globalPath(callee) === "hooksecurefunc" && typeof first === "string")
      this.need({ kind: "global", path: first, key: first }, here);

    const object = tagOf(first);
    const library = object?.is === "library" ? object.name : undefined;
    if (library === "AceDB-3.0" && name === "New" && typeof second === "string")
      this.databases.push({ name: second, site: here.site() });
    const asked = name === "GetLibrary" ? second : first;
    if (typeof asked === "string" && FOLLOWED_LIBRARIES.has(asked)) return tagged({ is: "library", name: asked });
    return this.locale.call(name, library, args) ?? this.guards.call(callee, args, here);
  }

  private addCreated(name: Value, templates: Value, here: Here): void {
    if (typeof name === "string") this.defined.add(name);
    if (typeof templates === "string") this.templates.push({ name: templates, site: here.site() });
  }

  operate(operands: readonly Value[], here: Here): Value {
    for (const operand of operands) {
      this.need(operand, here);
      this.addPiece(operand);
    }
    const ending = operands.at(-1);
    if (typeof ending === "string") return tagged({ is: "built", ending });
    return dependingOn(operands.find(dependsOnClient));
  }

  compare(left: Value, right: Value): Value {
    this.addPiece(left);
    this.addPiece(right);
    return this.guards.compare(left, right);
  }

  replace(value: Value): void {
    const path = globalPath(value);
    if (path) this.guards.tested.add(path);
  }

  dependingOn = dependingOn;
  followsMembersOf = isNamespace;
}

/** All the Lua of an XML file as one chunk with the same lines, so that it is compiled once. */
function scriptsOf(file: TreeFile): TreeFile {
  const { root } = uiXmlOf(file);
  let chunk = "do";
  let line = 1;
  for (const script of root ? embeddedLua(root, file.text()) : []) {
    const padding = "\n".repeat(Math.max(0, script.line - line));
    chunk += `${padding} end _ = function(self, elapsed, button, down, event, ...) ${script.source}`;
    line += padding.length + (script.source.match(/\r\n?|\n/g)?.length ?? 0);
  }
  return TreeFile.of(fromByteString(chunk === "do" ? "" : `${chunk}\nend`));
}

async function skimFile(
  file: TreeFile,
  kind: "lua" | "xml",
  data: GameData | undefined,
): Promise<LuaFacts | undefined> {
  const source = kind === "lua" ? file : scriptsOf(file);
  const facts = new LuaFacts(kind === "xml" ? () => true : (name) => data?.mayBeAbsent(name) === true, kind === "lua");
  if (source.size === 0) return facts;
  const main = await compiledOf(source);
  if (main) skimChunk(main, facts);
  return main && facts;
}

const skimmed = perFile(() => new Map<GameData | undefined, Promise<LuaFacts | undefined>>());

/** Undefined if the file does not compile, or is too large to follow. */
export function luaFactsOf(
  file: TreeFile,
  kind: "lua" | "xml",
  data: GameData | undefined,
): Promise<LuaFacts | undefined> {
  const facts = skimmed(file).get(data) ?? skimFile(file, kind, data);
  skimmed(file).set(data, facts);
  return facts;
}
