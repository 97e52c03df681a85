import type { Call, Expression, Read, Scope, Site, Value } from "../lua/outline/types.js";
import { branchesAround, calleeName, globalPath, is, isExpression, keyOf } from "../lua/outline/values.js";
import { lazily, remembering } from "./maps.js";
import type { Origins } from "./origins.js";
import type { VisibleCode } from "./visible-code.js";

const CLIENT_WORDS =
  `retail mainline standard classic vanilla era sod tbc bc bcc burning wrath wotlk titan cata cataclysm
  mists mop wod legion bfa shadowlands sl dragonflight df tww midnight forever modern legacy wow client flavor flavour
  project expansion toc interface patch ptr beta supported supports compat`.split(/\s+/);
const HOLDS_CLIENT_WORD = new RegExp(CLIENT_WORDS.join("|"), "i");
/** A bare "version" is more often an addon's or a library's own. */
const CLIENT_VERSION = /(game|toc|build)_?version|build$/i;
/** Calls whose result tells what this client has. */
const PROBES = new Set(
  "GetBuildInfo IsAddOnLoaded DoesAddOnExist IsEventValid GetTemplateInfo pcall xpcall rawget".split(" "),
);
const PASSES_ON = new Set(["select", "tonumber", "tostring", "floor", "strsplit", "match"]);
/** How the names of the game's methods start, where those of frames' parts do not. */
const METHOD = /^(Set|Get|Is|Has|Can|Add|Remove|Clear|Create|Register|Enable|Disable|Update|Refresh)[A-Z]/;
/** Every option and widget has these, so one that depends on the client says nothing of the others. */
const OPTION_KEYS = new Set("disabled hidden name desc type order width value values default text icon".split(" "));
const MOST_DEPTH = 40;

/** As isRetail, WOW_PROJECT_ID and tocVersion do. */
export const speaksOfClient = remembering((name: string): boolean => {
  if (CLIENT_VERSION.test(name)) return true;
  if (!HOLDS_CLIENT_WORD.test(name)) return false;
  const words = name
    .replace(/Wo(W|D|tLK)|MoP|BfA|SoD/g, (word) => `_${word.toUpperCase()}_`)
    .match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g);
  return words?.some((word) => CLIENT_WORDS.includes(word.toLowerCase())) === true;
});

/** The one question whose answer is plain, and that whole modules are put behind. */
export function asksIfRetail(test: Value): boolean {
  if (!is(test, "operation")) return /^(is_?)?(retail|mainline)$/i.test(keyOf(test) ?? "");
  const names = test.operands.map(globalPath);
  return test.operator === "equal" && names.includes("WOW_PROJECT_ID") && names.includes("WOW_PROJECT_MAINLINE");
}

/** Tells the tests that ask about the client, or about a name that is not the addon's, from all others. */
export class ClientTests {
  private readonly verdicts = new Map<Expression | string, boolean>();
  private depth = 0;

  constructor(
    private readonly code: VisibleCode,
    private readonly origins: Origins,
    /** The addons define it and the game never did, so testing it says nothing of the client. */
    private readonly isOwnGlobal: (name: string) => boolean,
  ) {}

  /** Whether the truth of a value depends on the client, or on what else is installed. */
  isTest(value: Value): boolean {
    return isExpression(value) && ((is(value, "read") && this.asksIfExists(value)) || this.dependsOnClient(value));
  }

  /** How often the addons' own code asks by name which client it runs on. */
  readonly count = lazily(() => {
    const outlines = this.code.files().flatMap(({ isLibrary, outlines }) => (isLibrary ? [] : outlines));
    const isNamed = (value: Value): boolean => speaksOfClient(keyOf(value) ?? "");
    const asks = ({ test }: Scope): boolean => (is(test, "operation") ? test.operands.some(isNamed) : isNamed(test));
    return outlines.reduce((sum, { branches }) => sum + branches.filter(asks).length, 0);
  });

  /** Whether it looks for a part that only the game's templates give to a frame. Code for its absence is for other clients. */
  asksForGamesPart(value: Value): boolean {
    const key = keyOf(value) ?? "";
    return /^[A-Z][a-z]/.test(key) && this.code.storesNamed(key).length === 0 && !this.code.hasXmlKey(key);
  }

  private asksIfExists(read: Read): boolean {
    const [root] = globalPath(read)?.split(".", 1) ?? [];
    if (root !== undefined && !this.isOwnGlobal(root)) return root !== "LibStub";
    return METHOD.test(read.key) && this.code.storesNamed(read.key).length === 0;
  }

  private dependsOnClient(value: Value): boolean {
    return isExpression(value) && this.once(value, () => this.judge(value));
  }

  private once(key: Expression | string, judge: () => boolean): boolean {
    let verdict = this.verdicts.get(key);
    if (verdict !== undefined || this.depth >= MOST_DEPTH) return verdict ?? true;
    this.verdicts.set(key, false);
    this.depth++;
    verdict = judge();
    this.depth--;
    this.verdicts.set(key, verdict);
    return verdict;
  }

  private judge(value: Expression): boolean {
    switch (value.kind) {
      case "read":
        return speaksOfClient(value.key) || this.isSetByClient(value);
      case "call":
        return this.judgeCall(value);
      case "choice":
        return value.tests.some((test) => this.isTest(test)) || value.options.some((one) => this.isTest(one));
      case "variable":
        return (
          speaksOfClient(value.local.name) ||
          this.isTest(value.value) ||
          value.assignments.some((later) => this.isAssignedByClient(later))
        );
      case "operation":
        return value.operands.some((one) => (value.operator === "not" ? this.isTest(one) : this.dependsOnClient(one)));
      default:
        return false;
    }
  }

  private judgeCall(call: Call): boolean {
    const name = calleeName(call) ?? "";
    if (name === "type") return this.isTest(call.args[0]);
    if (PASSES_ON.has(name)) return call.args.some((argument) => this.dependsOnClient(argument));
    if (PROBES.has(name) || speaksOfClient(name)) return true;
    const callee = this.origins.sole(call.value);
    return is(callee, "function") && callee.results.length === 1 && this.dependsOnClient(callee.results[0]);
  }

  private isAssignedByClient(assignment: Site & { readonly value: Value }): boolean {
    if (this.isTest(assignment.value)) return true;
    return (
      typeof assignment.value === "boolean" && [...branchesAround(assignment)].some(({ test }) => this.isTest(test))
    );
  }

  private isSetByClient({ owner, key }: Read): boolean {
    const stores = this.origins.storesInto(owner, key);
    if (stores.length > 0) return stores.some((store) => this.isAssignedByClient(store));
    // The table is not known, so any member of this name may be meant.
    const isWorkedOut = (value: Value): boolean => !is(value, "read") && this.dependsOnClient(value);
    return (
      !OPTION_KEYS.has(key) && this.once(key, () => this.code.storesNamed(key).some(({ value }) => isWorkedOut(value)))
    );
  }
}
