import type { UnknownCall } from "../interpreter/machine.js";
import { calleeAt } from "../interpreter/operand-names.js";
import type { Gap } from "../interpreter/table.js";
import type { Value } from "../interpreter/values.js";
import type { Session } from "./session.js";

export const LONGEST_NAME = 200;
const LOOKS_LIKE_CODE = /[=(]/;

export const asPattern = (name: string): string => name.replace(/\W/g, ".");
const isTemplate = (value: Value): boolean => typeof value === "string" && /template/i.test(value);

/** The names that the game may have made by some time, out of the strings and templates that it was given. */
export class MadeByGame {
  /** The strings that it may have run. */
  readonly code: readonly string[];

  constructor(
    private readonly session: Session,
    private readonly time: number,
  ) {
    const texts = [...session.machine.stringsGiven.keys()];
    this.code = texts.filter((text) => LOOKS_LIKE_CODE.test(text) && this.callsGiven(text).length > 0);
    for (const text of this.code) session.machine.budget.instructions -= text.length;
  }

  /** `isFunction` says that a function was wanted, which no template makes. */
  mayInclude({ table, name }: Gap, isFunction: boolean): boolean {
    const { machine, widgets, savedVariables } = this.session;
    if (name.length > LONGEST_NAME || this.isSetByCode(name)) return true;
    if (table !== machine.globals) return widgets.has(table) && this.callsGiven(name).length > 0;
    return this.isGivenAsName(name) || (!isFunction && !savedVariables.has(name) && this.isNamedAfterParent(name));
  }

  /** An addon gives its own name to many functions, so that counts only for one that creates something. */
  isGivenAsName(name: string): boolean {
    const isAddon = this.session.installation.addons.has(name.toLowerCase());
    return this.callsGiven(name).some(
      ({ moment: { site } }) => !isAddon || /^Create/.test((site && calleeAt(site)?.name) ?? ""),
    );
  }

  private isSetByCode(name: string): boolean {
    const mentioning = this.code.filter((code) => code.includes(name));
    const word = `\\b${asPattern(name)}\\b`;
    return mentioning.some((code) => new RegExp(`function [\\w.:]{0,99}${word}|${word}["'\\] ]{0,9}=`).test(code));
  }

  private isNamedAfterParent(name: string): boolean {
    return Array.from(name).some((_, at) => {
      const [start, rest] = [name.slice(0, at), name.slice(at)];
      return (
        (this.session.parentNames.get(start) ?? Number.POSITIVE_INFINITY) <= this.time ||
        this.callsGiven(start).some(({ args }) => args.some(isTemplate)) ||
        this.callsGiven(`$parent${rest}`).length > 0
      );
    });
  }

  private callsGiven(text: string): UnknownCall[] {
    return this.session.machine.stringsGiven.get(text)?.filter(({ moment }) => moment.time <= this.time) ?? [];
  }
}
