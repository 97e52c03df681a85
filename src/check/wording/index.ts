import { LOADING_RULES } from "./loading.js";
import { LOGIN_RULES } from "./login.js";
import { PLAIN_RULES } from "./plain.js";
import { RELEASE_RULES } from "./release.js";

/** Every rule, with its default severity and its words. The codes are public and never change. */
export const RULES = { ...LOADING_RULES, ...RELEASE_RULES, ...PLAIN_RULES, ...LOGIN_RULES } as const;

export type FindingCode = keyof typeof RULES;
export type FactsOf<Code extends FindingCode> = Parameters<(typeof RULES)[Code]["word"]>[0];
