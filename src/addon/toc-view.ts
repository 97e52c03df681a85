import { holdsOn } from "./conditions.js";
import { FLAVOURS, type Flavour, flavourOfInterface } from "./flavours.js";
import { type Directive, directivesNamed, INTERFACE, numbersOn, parseCondition, type Toc } from "./toc.js";

const ADDS_UP =
  /^((Required)?Dep.*|OptionalDeps?|LoadWith|LoadManagers|SavedVariables(PerCharacter)?|(Allow|Exclude)LoadGameType)$/i;

/** With only the directives that an English client acts on: their conditions hold, and no later line replaces them. */
export function tocAsRead(toc: Toc, flavour: Flavour): Toc {
  const applying = toc.directives.filter(({ conditions }) => holdsOn(conditions, flavour));
  const last = new Map(applying.map((directive) => [directive.name.toLowerCase(), directive]));
  const stands = (directive: Directive): boolean =>
    ADDS_UP.test(directive.name) || last.get(directive.name.toLowerCase()) === directive;
  return { ...toc, directives: applying.filter(stands) };
}

/** Whether `## AllowLoadGameType` and `## ExcludeLoadGameType` let a client load the addon at all. */
export function admits(toc: Toc, flavour: Flavour): boolean {
  const directives = directivesNamed(toc, /LoadGameType$/i).filter(({ conditions }) => holdsOn(conditions, flavour));
  if (directives.length === 0) return true;
  const lists = ["allowloadgametype", "excludeloadgametype"].map((list) => {
    const values = directives.filter(({ name }) => name.toLowerCase() === list).map(({ value }) => value);
    return parseCondition(list, values.join(), "");
  });
  return holdsOn(lists, flavour);
}

/** The Interface line that a client goes by. */
export function interfaceLineFor(toc: Toc, flavour: Flavour): Directive | undefined {
  return directivesNamed(toc, INTERFACE).findLast(({ conditions }) => holdsOn(conditions, flavour));
}

/** The Interface lines that some client goes by. */
export function interfaceLinesInForce(toc: Toc): Directive[] {
  const inForce = new Set(FLAVOURS.map((flavour) => interfaceLineFor(toc, flavour)));
  return toc.directives.filter((directive) => inForce.has(directive));
}

/** The well-formed Interface numbers that reach the client that they are for. */
export function statedInterfaces(toc: Toc): number[] {
  return directivesNamed(toc, INTERFACE).flatMap((directive) =>
    numbersOn(directive).filter((number) => interfaceLineFor(toc, flavourOfInterface(number)) === directive),
  );
}

/** The oldest version of a client that a TOC claims. An addon that also lists the game data's version has to work on it. */
export function oldestInterface(toc: Toc, flavour: Flavour): number | undefined {
  const numbers = statedInterfaces(toc).filter((number) => flavourOfInterface(number) === flavour);
  return numbers.length > 0 ? Math.min(...numbers) : undefined;
}
