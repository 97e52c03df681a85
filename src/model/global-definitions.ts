import { isNamespace } from "../game-data/names.js";
import type { Call, Store, Value } from "../lua/outline/types.js";
import { calleeName, globalPath, is, outlineAt, withAddonName } from "../lua/outline/values.js";
import type { CodeFile } from "./code-file.js";
import { append } from "./maps.js";

/** The game's functions that make a global, and the place of its name among their arguments. */
const NAMED_BY_ARGUMENT = new Map([
  ["setglobal", 0],
  ["CreateFont", 0],
  ["CreateFontFamily", 0],
  ["CreateFrame", 1],
  ["CreateTexture", 1],
  ["CreateMaskTexture", 1],
  ["CreateFontString", 1],
  ["CreateLine", 1],
  ["CreateAnimationGroup", 1],
  ["CreateAnimation", 2],
]);

/** These run a string as code, whose assignments are taken by their looks. */
const RUN_TEXT = ["RunScript", "loadstring"];
const ASSIGNED = /\w+(?=\s*=[^=])|(?<=function )\w+/g;

/** A name that is put together, of which only the ends are known. */
export interface NamePattern {
  readonly start: string;
  readonly end: string;
  readonly file: CodeFile;
}

export function patternOf(value: Value, file: CodeFile): NamePattern | undefined {
  if (!is(value, "operation") || value.operator !== "join") return undefined;
  const [start = "", end = ""] = [value.operands[0], value.operands.at(-1)].map((part) =>
    typeof part === "string" ? withAddonName(part, file.addon) : "",
  );
  return start || end ? { start, end, file } : undefined;
}

export const fits = (name: string, { start, end }: NamePattern): boolean =>
  name.startsWith(start) && name.endsWith(end);

/** The globals and templates that some files define, at any time and under any condition. */
export class GlobalDefinitions {
  /** Members of the game's namespaces are here too, by their dotted paths. */
  readonly named = new Map<string, CodeFile[]>();
  readonly patterns: NamePattern[] = [];
  /** In lower case. The client also lets a named frame or font be inherited. */
  readonly templates = new Map<string, CodeFile[]>();
  /** The frames among `named`, whose children may have names that start with theirs. */
  readonly frames = new Set<string>();
  /** The files that set globals whose names cannot be told at all. */
  readonly exporters = new Set<CodeFile>();

  constructor(files: readonly CodeFile[], calls: ReadonlyMap<string, readonly Call[]>) {
    const fileOf = new Map(files.flatMap((file) => file.outlines.map((outline) => [outline, file])));
    for (const file of files) {
      for (const { name, kind } of file.xml?.declarations ?? []) {
        append(this.templates, name.toLowerCase(), file);
        if (kind !== "template") this.add(name, file, true);
      }
      for (const { stores } of file.outlines) for (const store of stores) this.addStore(store, file);
    }
    for (const call of [...NAMED_BY_ARGUMENT.keys(), "rawset", ...RUN_TEXT].flatMap((name) => calls.get(name) ?? [])) {
      const file = fileOf.get(outlineAt(call));
      if (file) this.addCall(call, file);
    }
  }

  private add(name: Value, file: CodeFile, isFrame = false): void {
    if (typeof name === "string") {
      const whole = withAddonName(name, file.addon);
      if (this.named.get(whole)?.at(-1) !== file) append(this.named, whole, file);
      if (isFrame) this.frames.add(whole);
      return;
    }
    const pattern = patternOf(name, file);
    if (pattern) this.patterns.push(pattern);
    else if (is(name, "choice")) for (const option of name.options) this.add(option, file, isFrame);
    else if (name === null && !isFrame) this.exporters.add(file);
  }

  private addStore({ owner, key }: Store, file: CodeFile): void {
    if (is(owner, "globals") || (is(owner, "call") && calleeName(owner) === "getfenv")) this.add(key, file);
    else if (is(owner, "read") && typeof key === "string") {
      const path = globalPath(owner);
      if (path !== undefined && isNamespace(path)) this.add(`${path}.${key}`, file);
    }
  }

  private addCall(call: Call, file: CodeFile): void {
    const name = calleeName(call) ?? "";
    const place = NAMED_BY_ARGUMENT.get(name);
    if (place !== undefined) this.add(call.args[place], file, name !== "setglobal");
    else if (name === "rawset" && is(call.args[0], "globals")) this.add(call.args[1], file);
    else if (RUN_TEXT.includes(name) && typeof call.args[0] === "string")
      for (const [word] of call.args[0].matchAll(ASSIGNED)) this.add(word, file);
  }
}
