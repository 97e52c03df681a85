import type { Rule } from "./rule.js";
import { RULES } from "./rules/list.js";

type ListedRule = (typeof RULES)[number];
export type FindingCode = ListedRule["code"];
export type FactsOf<Code extends FindingCode> = Parameters<Extract<ListedRule, { code: Code }>["word"]>[0];

const BY_CODE = new Map<string, ListedRule>(RULES.map((rule) => [rule.code, rule]));

/** In alphabetical order. */
export const CODES: readonly FindingCode[] = RULES.map(({ code }) => code).sort();

export function isCode(word: string): word is FindingCode {
  return BY_CODE.has(word);
}

export function ruleFor<Code extends FindingCode>(code: Code): Rule<Code, FactsOf<Code>> {
  return BY_CODE.get(code) as unknown as Rule<Code, FactsOf<Code>>;
}

/** The rules that run only where the settings turn them on, as those that `init` writes do. */
export function codesOffByDefault(): FindingCode[] {
  return CODES.filter((code) => ruleFor(code).severity === "off");
}
