import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { BuildNames, type GlobalKind } from "./build-names.js";

/* The lists of BlizzardInterfaceResources are generated Lua tables, one entry on a line, indented with tabs. */

const quotedIn = (text: string): string[] => Array.from(text.matchAll(/"([\w.]+)"/g), ([, name = ""]) => name);
const entriesOf = (text: string): string[] => Array.from(text.matchAll(/^\t+"([\w.]+)",/gm), ([, name = ""]) => name);

function tablesOf(text: string): [name: string, body: string][] {
  return Array.from(text.matchAll(/^\t(\w+) = \{\r?$([\s\S]*?)^\t\}/gm), ([, name = "", body = ""]) => [name, body]);
}

export function isListSource(root: string): boolean {
  return existsSync(join(root, "Resources/GlobalAPI.lua"));
}

function textOf(root: string, path: string): string {
  return existsSync(join(root, path)) ? readFileSync(join(root, path), "latin1") : "";
}

/** As "11.0.5", if the lists say which patch they are of. */
export function versionOfLists(root: string): string | undefined {
  return /GetBuildInfo\(\)\W+(\d+\.\d+\.\d+)"/.exec(textOf(root, "README.md"))?.[1];
}

/** Every language has the same names. */
export function globalStringsIn(root: string): string[] {
  const text = textOf(root, "Resources/GlobalStrings/enUS.lua") || textOf(root, "Resources/GlobalStrings.lua");
  return Array.from(text.matchAll(/^(?:\xef\xbb\xbf)?([A-Za-z_]\w*)\s*=\s*["'[]/gm), ([, name = ""]) => name);
}

/** Such lists say only which names an older build had, so any of them may be missing. */
export function readListSource(root: string): BuildNames {
  const read = (name: string): string => textOf(root, `Resources/${name}.lua`);
  const names = new BuildNames();
  const lists: Record<string, GlobalKind> = {
    GlobalAPI: "function",
    FrameXML: "function",
    Mixins: "table",
    Frames: "frame",
  };
  for (const [list, kind] of Object.entries(lists)) {
    const [early = "", onDemand = ""] = read(list).split(/^local LoadOnDemand\b/m);
    for (const name of entriesOf(onDemand)) names.addGlobal(name, kind, false);
    // Short names such as tinsert come from Lua inside the client, which no current source lists.
    for (const name of entriesOf(early).filter((entry) => /^(C_\w+\.\w+|[A-Z]\w*)$/.test(entry)))
      if (list === "GlobalAPI") names.addApi(name, kind);
      else names.addGlobal(name, kind);
  }
  for (const name of entriesOf(read("GlobalAPI"))) names.called.add(name);
  for (const name of globalStringsIn(root)) names.strings.add(name);
  for (const name of entriesOf(read("Events"))) names.events.add(name);
  for (const [, name = ""] of read("Templates").matchAll(/^\t\["([^"]+)"\]/gm)) names.templates.add(name.toLowerCase());

  const [enums = ""] = /^Enum = \{[\s\S]*?^\}/m.exec(read("LuaEnum")) ?? [];
  for (const [name, body] of tablesOf(enums))
    for (const [, member] of body.matchAll(/^\t\t(\w+) =/gm)) names.addApi(`Enum.${name}.${member}`, "constant");

  const widgets = tablesOf(read("WidgetAPI")).map(([type, body]) => {
    const list = (key: string): string[] => quotedIn(new RegExp(`${key} = \\{[^}]*`).exec(body)?.[0] ?? "");
    return [type, { inherits: list("inherits"), methods: list("methods") }] as const;
  });
  names.addWidgets(new Map(widgets));
  return names;
}
