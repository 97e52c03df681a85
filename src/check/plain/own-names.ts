import { directivesNamed, listValues, REQUIRED_DEPENDENCIES } from "../../addon/toc.js";
import { uiXmlOf, type XmlElement } from "../../addon/xml.js";
import { attributeOf } from "../../addon/xml-names.js";
import { perFile } from "../../tree/tree.js";
import type { Subject } from "../subject.js";
import { firstTime, type LoadedAddon, type LoadedFile, placeIn } from "./loaded.js";
import { withAddonName } from "./values.js";

type Kind = "template" | "mixin" | "handler";

interface Reference {
  readonly kind: Kind;
  readonly name: string;
  readonly line: number;
  readonly isFont?: boolean;
}

const ATTRIBUTES = [
  ["inherits", "template"],
  ["mixin", "mixin"],
  ["function", "handler"],
] as const;

const namesIn = (list: string): string[] => list.split(/[\s,]+/).filter(Boolean);

function referencesIn(element: XmlElement): Reference[] {
  const own = ATTRIBUTES.flatMap(([attribute, kind]) =>
    namesIn(attributeOf(element, attribute) ?? "").map((name) => ({
      kind,
      name,
      line: element.line,
      isFont: /font|text$/.test(element.name),
    })),
  );
  return [...own, ...element.children.flatMap(referencesIn)];
}

const referencesOf = perFile((file) => {
  const { root } = uiXmlOf(file);
  return root ? referencesIn(root) : [];
});

/** Whether the name starts with the addon's, as KettleLid and Kettle_OnLoad do for Kettle. */
function bearsName(name: string, addon: string): boolean {
  const plain = (text: string): string => text.replace(/[\W_]/g, "");
  const [start, whole] = [plain(addon), plain(name)];
  return (
    start.length > 2 && whole.toLowerCase().startsWith(start.toLowerCase()) && !/^[a-z]/.test(whole.slice(start.length))
  );
}

/** Whether code that cannot be seen loads before the addon, and may define anything. */
function hasUnseenCode({ toc, graph, client }: LoadedAddon, { librariesApart }: Subject): boolean {
  const inTree = new Set(client.addons.map((addon) => addon.graph.addon.toLowerCase()));
  const required = directivesNamed(toc, REQUIRED_DEPENDENCIES).flatMap(listValues);
  return (
    librariesApart === true ||
    required.some((name) => !inTree.has(name.toLowerCase()) && !/^Blizzard_/i.test(name)) ||
    client.addons.some((addon) => addon.graph.nodes.some(({ status }) => status === "missing")) ||
    graph.nodes.some(({ status }) => status === "outside")
  );
}

/** Reports the templates, mixins and handlers that neither the addon nor the game defines. */
export function checkOwnNames(addon: LoadedAddon, subject: Subject): void {
  const { names, graph } = addon;
  const { definitions } = addon.client;
  const isFirst = firstTime();
  const seesAll = !hasUnseenCode(addon, subject);

  /** Says what shows that the game does not define the name, if anything does. */
  function evidenceFor({ kind, name }: Reference, mayBeOptional: boolean): "name" | "data" | undefined {
    const table = kind === "template" ? "template" : "global";
    if (names?.everHad(table, name)) return names[table](name) === "absent" ? "data" : undefined;
    if (bearsName(name, graph.addon)) return "name";
    return seesAll && !mayBeOptional && names?.surelyNotBlizzards(table, name) ? "data" : undefined;
  }

  function judge(reference: Reference, loaded: LoadedFile, mayBeOptional = false): void {
    const { kind, name, line } = reference;
    const evidence = evidenceFor(reference, mayBeOptional);
    // A member may be set through any alias of its table, so only the table is judged.
    if (!evidence || name.includes(".")) return;
    if (kind === "template" ? definitions.hasTemplate(name) : definitions.hasGlobal(name)) return;
    if (reference.isFont && addon.client.files.some(({ facts }) => facts?.makesUnseenFonts)) return;
    const place = placeIn(addon, loaded, line, evidence === "data" ? names : undefined);
    if (isFirst(`${kind} ${name}`)) subject.findings.add(`${kind}-missing`, place, { name });
  }

  for (const loaded of addon.files) {
    const { facts, kind, file } = loaded;
    for (const reference of kind === "xml" ? referencesOf(file) : []) judge(reference, loaded);
    for (const { name: list, site } of facts?.templates ?? []) {
      for (const name of namesIn(withAddonName(list, graph.addon))) {
        const isKnown = definitions.templates.has(name.toLowerCase()) || names?.template(name) === "present";
        if (!isKnown && !addon.isGuarded(site) && !addon.isForAnotherClient("template", name, loaded))
          judge({ kind: "template", name, line: site.line }, loaded, true);
      }
    }
    for (const { name, site } of kind === "xml" ? (facts?.needs ?? []) : []) {
      const isOwnFunction = bearsName(name, graph.addon) && /_On[A-Z]/.test(name) && !names?.everHad("global", name);
      if (isOwnFunction && !addon.isGuarded(site)) judge({ kind: "handler", name, line: site.line }, loaded);
    }
  }
}
