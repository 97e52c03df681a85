import { TEXT_LOCALES } from "../addon/conditions.js";
import type { Flavour } from "../addon/flavours.js";
import type { Session, Stage } from "../client/session.js";
import { Table } from "../interpreter/table.js";
import type { Value } from "../interpreter/values.js";
import type { Prototype } from "../lua/bytecode.js";
import { Op, opOf } from "../lua/opcodes.js";
import { asPlainFile } from "./plain-files.js";

export const ENGLISH = "enUS";
const HEADER_LENGTH = 16;
const OTHERS = TEXT_LOCALES.filter((language) => language !== ENGLISH);

/** A place where a client in another language would not do what the English one did. */
export interface Fork {
  readonly language: string;
  /** Forks with the same key need only one run between them. */
  readonly key: string;
  /** Undefined in an event's handler. */
  readonly path: string | undefined;
  /** How many instructions the English login had run by the end of it. */
  readonly time: number;
}

/** A login in another language. Without `lastFile`, it is a whole one. */
export interface LanguageRun {
  readonly language: string;
  readonly lastFile: string | undefined;
  readonly time: number;
}

/** Old clients came in fewer languages, and the Classic ones have no Italian. */
function isSpoken(language: string, { family, lua }: Flavour): boolean {
  if (language === "itIT") return family === "Mainline";
  if (language === "ptBR") return family !== undefined;
  return lua === "5.1" || (language !== "ruRU" && language !== "esMX");
}

function mainOf({ installation }: Session, path: string | undefined): Prototype | undefined {
  return installation.outlines.get(path ?? "")?.routines[0]?.prototype;
}

/** The languages that a use tells from English. Null stands for any one that the code does not name. */
function languagesIn(other: Value): (string | null)[] {
  if (other === ENGLISH) return [null];
  if (typeof other === "string") return OTHERS.includes(other) ? [other] : [];
  if (!(other instanceof Table)) return other === undefined ? OTHERS : [];
  const named = OTHERS.filter((language) => other.get(language) !== undefined);
  const lacked = other.get(ENGLISH) === undefined ? [] : OTHERS.filter((language) => !named.includes(language));
  // Not every client has the first.
  return [...named, ...(lacked.length > 1 ? lacked.filter((language) => language !== "itIT") : lacked).slice(0, 1)];
}

/** The files that the TOC loads only for some languages. */
function conditionalFiles({ installation, addonStates }: Session): [string, readonly string[]][] {
  const nodes = [...addonStates.keys()].flatMap(({ graph }) => graph.nodes);
  return nodes.flatMap(({ path, locales }): [string, readonly string[]][] =>
    locales && installation.outlines.has(path) ? [[path, locales]] : [],
  );
}

/** AceLocale loads a file for every language if its call of `NewLocale` has a `true`. */
function isDefaultLocale(main: Prototype | undefined): boolean {
  return main?.code.slice(0, HEADER_LENGTH).some((instruction) => opOf(instruction) === Op.LoadBool) === true;
}

/** For each stage, the languages that it tells from English. A library's own ways with languages are left out. */
function namedIn(session: Session, isLibrary: (path: string) => boolean): Map<Stage, Set<string | null>> {
  const named = new Map<Stage, Set<string | null>>();
  for (const { stage, other, path } of session.languageUses) {
    // A library may be comparing the language that a file has just given it.
    if (isLibrary(path) && (typeof other !== "string" || !stage.path || isLibrary(stage.path))) continue;
    if (other === ENGLISH && path !== stage.path && isDefaultLocale(mainOf(session, stage.path))) continue;
    for (const language of languagesIn(other)) named.set(stage, (named.get(stage) ?? new Set()).add(language));
  }
  return named;
}

/** Where an English login would have taken another path in another language. */
export function forksOf(session: Session, isLibrary: (path: string) => boolean): Fork[] {
  const { stages, machine, installation } = session;
  const whole = machine.instructions;
  const named = namedIn(session, isLibrary);
  const conditional = conditionalFiles(session);
  const spoken = OTHERS.filter((language) => isSpoken(language, installation.flavour));
  const everNamed = new Set(
    [...named.values(), ...conditional.map(([, locales]) => locales)].flatMap((each) => [...each]),
  );
  const stranger = spoken.find((language) => !everNamed.has(language)) ?? "deDE";

  function forks(path: string | undefined, place: string, languages: readonly (string | null)[], time: number): Fork[] {
    const main = languages.length === 1 ? mainOf(session, path) : undefined;
    const plain = main && asPlainFile(main);
    return languages.flatMap((language): Fork[] => {
      // What is missing without the English file shows only later.
      if (language === null) return [{ language: stranger, key: `${place} other`, path: undefined, time: whole }];
      if (plain?.isSafe || !spoken.includes(language)) return [];
      return [{ language, key: plain ? plain.header : `${place} ${language}`, path, time }];
    });
  }

  const ends = new Map(stages.map((stage, index) => [stage, (stage.path && stages[index + 1]?.time) || whole]));
  const asked = [...named].flatMap(([stage, languages]) =>
    forks(stage.path, stage.path ?? `${stage.addon?.name} ${stage.event}`, [...languages], ends.get(stage) ?? whole),
  );
  const listed = conditional.flatMap(([path, locales]) =>
    forks(path, path, locales.includes(ENGLISH) ? [null] : locales, session.passedAt.get(path) ?? whole),
  );
  return [...asked, ...listed];
}

/**
 * Picks the logins that cover the forks which are not `tried` yet, within so many instructions. Where whole logins would
 * take more, each ends after its language's last file.
 */
export function planLanguages(
  forks: readonly Fork[],
  tried: Set<string>,
  whole: number,
  allowance: number,
): { runs: LanguageRun[]; leftOut: string[] } {
  const byLanguage = new Map<string, Fork[]>();
  for (const language of OTHERS) {
    const fresh = forks.filter((fork) => fork.language === language && !tried.has(fork.key));
    for (const { key } of fresh) tried.add(key);
    if (fresh.length > 0)
      byLanguage.set(
        language,
        fresh.sort((a, b) => a.time - b.time),
      );
  }
  const runs: LanguageRun[] = [];
  const leftOut: string[] = [];
  let [left, waiting] = [allowance, byLanguage.size];
  const cheapestFirst = [...byLanguage].sort(([, a], [, b]) => (a.at(-1)?.time ?? 0) - (b.at(-1)?.time ?? 0));
  for (const [language, own] of cheapestFirst) {
    const share = left / waiting--;
    const last = own.findLast(({ time }) => time <= share);
    const run =
      whole <= share
        ? { language, lastFile: undefined, time: whole }
        : last && { language, lastFile: last.path, time: last.time };
    if (run) runs.push(run);
    if (last !== own.at(-1)) leftOut.push(language);
    left -= run?.time ?? 0;
  }
  return { runs, leftOut };
}
