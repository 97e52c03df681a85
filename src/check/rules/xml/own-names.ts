import { type AddonModel, bearsName } from "../../../model/addon-model.js";
import type { ClientModel } from "../../../model/client-model.js";
import type { XmlReference } from "../../../model/xml-outline.js";
import { nearest } from "../../../suggest.js";
import type { CodeReport } from "../../rule.js";

export interface MissingName {
  readonly name: string;
  readonly near?: string | undefined;
}

type Kind = XmlReference["kind"];

/** What shows that nothing defines a name: that it starts with the addon's, or the game data. */
export function evidenceAgainst(
  kind: Kind,
  name: string,
  addon: AddonModel,
  client: ClientModel,
  mayBeOptional = false,
): "name" | "data" | undefined {
  const { names } = client;
  const table = kind === "template" ? "template" : "global";
  const isForeign = !addon.seesAllCode || mayBeOptional || !names?.surelyNotBlizzards(table, name);
  const isGames = names?.everHad(table, name) === true;
  const isOwn = !isGames && bearsName(name, addon.name);
  // A member may be set through any alias of its table, so only the table is judged.
  if (name.includes(".") || (isGames ? names?.[table](name) !== "absent" : !isOwn && isForeign)) return undefined;
  if (kind === "template" ? client.definesTemplate(name) : client.defines(name)) return undefined;
  return isOwn ? "name" : "data";
}

export function missingName(kind: Kind, name: string, { code }: AddonModel): MissingName {
  const declared = (): string[] => code.files().flatMap(({ xml }) => xml?.declarations.map((each) => each.name) ?? []);
  const near = nearest(name, kind === "template" ? declared() : code.globalNames());
  return { name, near: near === name ? undefined : near };
}

/** Reports the names of one kind in an addon's XML that neither it nor the game defines. */
export function checkXmlReferences(kind: Kind, addon: AddonModel, report: CodeReport<MissingName>): void {
  const makesUnseenFonts = (): boolean =>
    addon.code.callsNamed("CreateFont").some(({ args }) => typeof args[0] !== "string");
  for (const file of addon.files) {
    for (const { name, element } of file.xml?.references.filter((reference) => reference.kind === kind) ?? []) {
      for (const client of addon.clients.filter(({ loads }) => loads(file))) {
        const evidence = evidenceAgainst(kind, name, addon, client);
        if (!evidence || (/font|text$/.test(element.name) && makesUnseenFonts())) continue;
        report({ file, line: element.line }, missingName(kind, name, addon), {
          client,
          restsOnData: evidence === "data",
        });
      }
    }
  }
}
