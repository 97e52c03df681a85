import type { Report } from "../findings.js";
import type { ArgumentDoc } from "../model.js";
import type { DescribedArgument } from "./sections.js";
import { parametersIn } from "./title.js";

const undocumented = (name: string): ArgumentDoc => ({ name, optional: false, values: [] });

function named(name: string, described: DescribedArgument | undefined): ArgumentDoc {
  if (!described) return undocumented(name);
  const documentedAs = described.name === name ? undefined : described.name;
  return { name, optional: described.optional, documentedAs, values: described.values };
}

interface Callee {
  readonly name: string;
  /** Undefined where the comment has no definition to be compared with. */
  readonly parameters: readonly string[] | undefined;
  /** `@paramsig`, by which the author replaces the definition's list. */
  readonly signature: string | undefined;
}

function pairByPosition(described: readonly DescribedArgument[], callee: Callee, report: Report): ArgumentDoc[] {
  const parameters = callee.parameters ?? described.map((_, index) => `arg${index + 1}`);
  const surplus = described.slice(parameters.length);
  const last = described[parameters.length - 1];
  // Any number of lines may describe `...`.
  if (last && parameters.at(-1) === "...") {
    const rest = { ...last, values: [last, ...surplus].flatMap(({ values }) => values) };
    return parameters.map((name, index) => named(name, name === "..." ? rest : described[index]));
  }
  for (const { line, values } of surplus) {
    const saysNone = /^\(?(?:none|nil|nothing|n\/a)\)?\.?$/i.test(values[0]?.description.text ?? "");
    if (!saysNone) report("surplus-argument", line, callee.name, parameters);
  }
  return parameters.map((name, index) => named(name, described[index]));
}

function pairByName(described: readonly DescribedArgument[], callee: Callee, report: Report): ArgumentDoc[] {
  const { parameters, signature } = callee;
  const asWritten = (argument: DescribedArgument): ArgumentDoc => named(argument.name ?? "", argument);
  if (!parameters) return described.map(asWritten);
  const allowed = new Set([...parameters, ...(signature?.match(/\w+|\.\.\./g) ?? [])]);
  // `options.width` describes a part of `options`; and anything may describe a part of `...`.
  const strays = described.filter(({ name = "" }) => !allowed.has(name.replace(/(?<=\w)\..*/, "")));
  if (!parameters.includes("...")) {
    for (const { line, name = "" } of strays) report("unknown-argument", line, callee.name, name, parameters);
  }
  if (signature !== undefined) return described.map(asWritten);

  const unused = new Set(described);
  const paired = parameters.flatMap((name, index) => {
    const renamed = name === "..." ? undefined : strays.find((stray) => stray === described[index]);
    const match = described.find((argument) => argument.name === name && unused.has(argument)) ?? renamed;
    if (match) unused.delete(match);
    return name === "..." && !match && strays.some((stray) => unused.has(stray)) ? [] : [named(name, match)];
  });
  const rest = paired.at(-1)?.name === "..." ? paired.splice(-1) : [];
  return [...paired, ...[...unused].map(asWritten), ...rest];
}

/** Names each `@param type text` after the word that follows the type if that is a parameter, else after its place. */
function withNames(described: readonly DescribedArgument[], callee: Callee): DescribedArgument[] {
  const shown = callee.signature === undefined ? callee.parameters : parametersIn(callee.signature);
  const parameters = [...(callee.parameters ?? []), ...(shown ?? [])];
  const taken = new Set(described.map(({ name }) => name));
  return described.map((argument, index) => {
    const { name = "", line, typeFirst } = argument;
    if (!typeFirst || parameters.includes(name)) return argument;
    const { optional, value } = typeFirst;
    // `[name]` marks an argument as optional.
    if (name.startsWith("[") && parameters.includes(value.type ?? ""))
      return { name: value.type ?? "", optional: true, line, values: [{ description: value.description }] };
    const [whole = "", word = ""] = /^(\w+)[\s:-]*/.exec(value.description.text) ?? [];
    const isNamed = parameters.includes(word) && value.type !== undefined;
    const own = isNamed ? word : shown?.[index];
    if (own === undefined || taken.has(own)) return argument;
    taken.add(own);
    const text = value.description.text.slice(isNamed ? whole.length : 0);
    return { name: own, optional, line, values: [{ ...value, description: { ...value.description, text } }] };
  });
}

/** Matches a comment's arguments with the definition's: Autodoc's by position, tags by name. */
export function pairArguments(described: readonly DescribedArgument[], callee: Callee, report: Report): ArgumentDoc[] {
  const byPosition = described[0] !== undefined && described[0].name === undefined;
  if (byPosition) return pairByPosition(described, callee, report);
  return pairByName(withNames(described, callee), callee, report);
}
