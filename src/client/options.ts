import { Fault } from "../interpreter/faults.js";
import { attempt } from "../interpreter/library/errors.js";
import { entriesOf } from "../interpreter/library/table.js";
import type { Machine } from "../interpreter/machine.js";
import type { Site } from "../interpreter/sites.js";
import { type Key, Table } from "../interpreter/table.js";
import { Builtin, Closure, typeOf, Unknown, type Value } from "../interpreter/values.js";
import { callShowingErrors } from "./lua-extensions.js";
import { libraryLists } from "./registries.js";
import type { Session } from "./session.js";

/** An option that AceConfig would refuse when its panel opens. */
export interface RefusedOption {
  readonly message: string;
  /** Where the option, or else its group, was made. */
  readonly site: Site | undefined;
}

interface Option {
  /** Its group, as the validator would write it. */
  readonly path: string;
  readonly key: Key;
  readonly value: Value;
  readonly group: Table | undefined;
}

const VALIDATOR = "ValidateOptionsTable";
const MOST_REASONS = 4;
const REQUIRED_KEYS = ["type", "name", "args", "values"];

function tableOf(entries: readonly (readonly [Key, Value])[], machine: Machine): Table {
  const table = machine.newTable();
  for (const [key, value] of entries) table.set(key, value);
  return table;
}

/** The library asks its validator through its own table, and only for options that did not opt out. */
function optionsBehind(session: Session, registry: Table, getter: Value): Value {
  const validator = registry.get(VALIDATOR);
  let options: Value;
  const capture = new Builtin(VALIDATOR, (args, { isGuessing }) => {
    if (!isGuessing) options = args.at(1);
    return [];
  });
  registry.set(VALIDATOR, capture);
  try {
    callShowingErrors(session, getter, ["dialog", "AceConfigDialog-3.0"]);
  } finally {
    registry.set(VALIDATOR, validator);
  }
  return options;
}

function optionsWithin(machine: Machine, root: Table, application: string): Option[] {
  const options: Option[] = [];
  const groups = new Map([[root, application]]);
  for (const [group, path] of groups) {
    const args = group.get("type") === "group" ? group.get("args") : undefined;
    for (const [key, value] of args instanceof Table ? entriesOf(machine, args) : []) {
      options.push({ path, key, value, group });
      if (value instanceof Table && !groups.has(value)) groups.set(value, `${path}.args.${key}`);
    }
  }
  return options;
}

/** The validator looks at each key by itself, and is slow. So it gets only options with a trait that is new to it. */
function traitsOf(machine: Machine, { key, value }: Option): string[] {
  if (!(value instanceof Table)) return [`${typeOf(value)}`];
  const shown = (name: Key, member: Value): unknown =>
    typeof member === "boolean" || (name === "style" && typeof member === "string") ? member : typeOf(member);
  const absent = REQUIRED_KEYS.filter((name) => value.get(name) === undefined).map((name): [Key, Value] => [
    name,
    undefined,
  ]);
  const traits = [...entriesOf(machine, value), ...absent].map(([name, member]) => `${name} ${shown(name, member)}`);
  const keyTrait = typeof key === "string" && !/[^ -~\x80-\xff]/.test(key) ? [] : ["odd key"];
  return [...traits, ...keyTrait].map((trait) => `${value.get("type")} ${trait}`);
}

/** A copy without the options inside it. Unknown values are left out where the validator allows that. */
function alone(machine: Machine, option: Value): Value {
  if (!(option instanceof Table)) return option;
  const entries = option
    .entries()
    .filter(([key, value]) => !(value instanceof Unknown) || REQUIRED_KEYS.includes(`${key}`));
  const copy = tableOf(entries, machine);
  if (copy.get("args") instanceof Table) copy.set("args", machine.newTable());
  if (copy.get("name") instanceof Unknown) copy.set("name", "");
  [copy.isOpen, copy.metatable] = [option.isOpen, option.metatable];
  return copy;
}

function validate(
  session: Session,
  registry: Table,
  root: Table,
  application: string,
  seen: Set<string>,
): RefusedOption[] {
  const { machine } = session;
  const judge = (table: Value, path: string, site: Site | undefined): RefusedOption[] => {
    machine.patience?.renew();
    const outcome = attempt(machine, registry.get(VALIDATOR), [registry, table, path]);
    if (!(outcome instanceof Fault) || outcome.circumstances.isGuess || typeof outcome.value !== "string") return [];
    return [{ message: outcome.value.replace(/^.*ValidateOptionsTable\(\): /, ""), site }];
  };
  const inner = optionsWithin(machine, root, application).flatMap((option) => {
    const { path, key, value, group = root } = option;
    const traits = traitsOf(machine, option);
    if (traits.every((trait) => seen.has(trait))) return [];
    for (const trait of traits) seen.add(trait);
    const wrapper = machine.newTable();
    wrapper.set("type", "group");
    wrapper.set("args", tableOf([[key, alone(machine, value)]], machine));
    return judge(wrapper, path, (value instanceof Table ? value.madeAt : undefined) ?? group.madeAt);
  });
  return [...judge(alone(machine, root), application, root.madeAt), ...inner];
}

/** Has each copy of AceConfig judge the options that were registered with it, as it does when a panel opens. */
export function validateOptions(session: Session): RefusedOption[] {
  const libraries = libraryLists(session).flatMap((list) => list.entries());
  const refused: RefusedOption[] = [];
  for (const [name, registry] of libraries) {
    if (!/^AceConfigRegistry-3\.0/.test(`${name}`) || !(registry instanceof Table)) continue;
    const getters = registry.get("tables");
    if (!(getters instanceof Table) || !(registry.get(VALIDATOR) instanceof Closure)) continue;
    const seen = new Set<string>();
    for (const [application, getter] of getters.entries()) {
      session.runStage({ addon: undefined, isAfterLogin: true }, [], () => {
        const root = optionsBehind(session, registry, getter);
        if (root instanceof Table) refused.push(...validate(session, registry, root, `${application}`, seen));
      });
    }
  }
  const byReason = new Map(refused.reverse().map((option) => [option.message.replace(/^.*?\.(?=\w+: )/, ""), option]));
  // An author who opened these options would have noticed, so they are for a panel of the addon's own.
  return byReason.size > MOST_REASONS ? [] : [...byReason.values()].reverse();
}
