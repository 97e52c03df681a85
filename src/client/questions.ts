import { type Flavour, flavourOfInterface } from "../addon/flavours.js";
import { INTERFACE } from "../addon/toc.js";
import { statedInterfaces } from "../addon/toc-view.js";
import type { Presence } from "../game-data/names.js";
import { perFile } from "../tree/tree.js";
import { type Client, type InstalledAddon, isBootstrap, listed, loadsOnDemand } from "./installation.js";

type Answer = string | number | boolean | undefined;
type Question<Result extends Answer = Answer> = (client: Client, subject: string) => Result;

/** Whether another client would have given a run the same answers. */
export type Fit = "same" | "same-but-for-data" | "different";

let fileCount = 0;
const numberOfFile = perFile(() => ++fileCount);

/** All that decides how an addon loads. */
function contentsOf({ addons, tree }: Client, name: string): string | undefined {
  const addon = addons.get(name);
  if (!addon) return undefined;
  const directives = addon.toc.directives.filter((directive) => !INTERFACE.test(directive.name));
  const files = addon.graph.nodes.map(({ path, status, locales }) => {
    const file = tree.get(path);
    return `${path} ${status} ${locales} ${file && numberOfFile(file)}`;
  });
  return [...directives.map((directive) => `${directive.name} ${directive.value}`), ...files].join("\n");
}

/** Without game data, the client is the one that the addons were written for. */
function newestClaimed(addons: Iterable<InstalledAddon>, flavour: Flavour): number {
  const claimed = [...addons].flatMap(({ toc }) => statedInterfaces(toc));
  const own = claimed.filter((number) => flavourOfInterface(number) === flavour);
  return own.reduce((most, number) => Math.max(most, number), 0) || flavour.currentInterface;
}

function waitsForDemand(addon: InstalledAddon): boolean {
  return loadsOnDemand(addon) && listed(addon, /^LoadWith$/i).length === 0 && !addon.graph.roots.some(isBootstrap);
}

export const ABOUT_CLIENT = {
  generation: ({ flavour }) => `${flavour.family !== undefined} ${flavour.lua} ${flavour.passesAddonTable}`,
  projectId: ({ flavour }) => flavour.projectId,
  interfaceNumber: ({ names, flavour, addons }) => names?.interfaceNumber ?? newestClaimed(addons.values(), flavour),
  addonsAtLogin: ({ addons }) => [...addons].flatMap(([name, addon]) => (waitsForDemand(addon) ? [] : name)).join(),
  hasAddon: ({ addons }, name) => addons.has(name),
  contents: contentsOf,
} satisfies Record<string, Question>;

export const ABOUT_DATA = {
  global: ({ names }, name): Presence => names?.global(name) ?? "unknown",
  globalType: ({ names }, name) => names?.globalType(name),
  isNoGamesGlobal: ({ names }, name) => names?.surelyNotBlizzards("global", name) === true && !names.knows(name),
  isUndefinedGlobal: ({ names }, name) => names?.surelyUnknown(name) === true,
  event: ({ names }, name): Presence => names?.event(name) ?? "unknown",
  template: ({ names }, name): Presence => names?.template(name) ?? "unknown",
  isNoGamesTemplate: ({ names }, name) => names?.surelyNotBlizzards("template", name) === true,
  /** Of "Frame:Show". */
  method: ({ names }, method): Presence => {
    const [kind = "", name = ""] = method.split(":");
    return names?.method(kind, name) ?? "unknown";
  },
} satisfies Record<string, Question>;

const OF_DATA = new Set<Question>(Object.values(ABOUT_DATA));

/** A run learns what differs between clients only by asking here. A client with the same answers needs no run. */
export class Questions {
  private readonly answers = new Map<Question, Map<string, Answer>>();

  constructor(private readonly client: Client) {}

  ask<Result extends Answer>(question: Question<Result>, subject: string = ""): Result {
    const answers = this.answers.get(question) ?? new Map<string, Answer>();
    if (answers.size === 0) this.answers.set(question, answers);
    if (!answers.has(subject)) answers.set(subject, question(this.client, subject));
    return answers.get(subject) as Result;
  }

  /** A test of other clients by the questions so far. It keeps nothing else of the run alive. */
  soFar(): (other: Client) => Fit {
    return fitTest(Array.from(this.answers, ([question, answers]) => ({ question, answers: [...answers] })));
  }
}

function fitTest(asked: readonly { question: Question; answers: [string, Answer][] }[]): (other: Client) => Fit {
  return (other) => {
    const agrees = (isOfData: boolean): boolean =>
      asked.every(
        ({ question, answers }) =>
          OF_DATA.has(question) !== isOfData ||
          answers.every(([subject, answer]) => question(other, subject) === answer),
      );
    if (!agrees(false)) return "different";
    return agrees(true) ? "same" : "same-but-for-data";
  };
}
