import type { Site } from "../lua/outline/types.js";
import { lineAt } from "../lua/outline/values.js";
import type { AddonModel } from "../model/addon-model.js";
import { modelAddons } from "../model/build.js";
import type { ClientModel } from "../model/client-model.js";
import { append } from "../model/maps.js";
import { breather } from "../tree/breather.js";
import { CODES, type FactsOf, type FindingCode, ruleFor } from "./catalogue.js";
import type { Place } from "./finding.js";
import type { CodeLine, CodeReport, Rule } from "./rule.js";
import type { Subject } from "./subject.js";

interface Sighting {
  readonly place: Place;
  readonly isInLibrary: boolean;
  /** Its file's place in the load order. */
  readonly order: number;
  readonly facts: FactsOf<FindingCode>;
  readonly clients: readonly ClientModel[];
  readonly restsOnData: boolean;
}

function lineOf(addon: AddonModel, where: Site | CodeLine): CodeLine {
  return "scope" in where ? { file: addon.code.fileAt(where), line: lineAt(where) } : where;
}

/** What a rule finds in one addon, by cause. */
function sightingsOf(
  rule: Rule<FindingCode, FactsOf<FindingCode>>,
  addon: AddonModel,
  subject: Subject,
): Map<string, Sighting[]> {
  const found = new Map<string, Sighting[]>();
  const report: CodeReport<FactsOf<FindingCode>> = (where, facts, { client, restsOnData = false } = {}) => {
    const { file, line } = lineOf(addon, where);
    const isCode = "flavours" in file;
    const clients = client ? [client] : addon.clients.filter(({ loads }) => !isCode || loads(file));
    const place = { path: file.path, file: file.file, line };
    const sighting = {
      place,
      isInLibrary: isCode && file.isLibrary,
      order: isCode ? file.order : -1,
      facts,
      clients,
      restsOnData,
    };
    append(found, JSON.stringify(rule.cause ? rule.cause(facts) : facts), sighting);
  };
  rule.checkCode?.(addon, report, subject);
  return found;
}

/** One cause is one finding: at its first place in the author's own code, with the others as related. */
function addFinding(code: FindingCode, sightings: readonly Sighting[], { findings }: Subject): void {
  const ordered = sightings.toSorted(
    (a, b) =>
      Number(a.isInLibrary) - Number(b.isInLibrary) || a.order - b.order || (a.place.line ?? 0) - (b.place.line ?? 0),
  );
  const [first, ...related] = new Map(ordered.map(({ place }) => [`${place.line} ${place.path}`, place])).values();
  const seen = new Set<ClientModel>();
  for (const { clients, facts, restsOnData } of ordered) {
    for (const client of clients) {
      if (!first || seen.has(client)) continue;
      const build = restsOnData ? client.names?.build : undefined;
      findings.add(code, { ...first, flavour: client.flavour.id, build, related: seen.size > 0 ? [] : related }, facts);
      seen.add(client);
    }
  }
}

/** Runs the rules that ask the model of each addon's code. */
export async function checkCode(subject: Subject): Promise<void> {
  const { findings, repeatsCode } = subject;
  const rules = CODES.map(ruleFor).filter(
    (rule) => rule.checkCode && findings.isOn(rule.code) && (!repeatsCode || rule.dependsOnOtherFiles),
  );
  const breathe = breather();
  for (const addon of await modelAddons(subject)) {
    for (const rule of rules) {
      for (const sightings of sightingsOf(rule, addon, subject).values()) addFinding(rule.code, sightings, subject);
      await breathe();
    }
  }
}
