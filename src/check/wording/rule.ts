export type Severity = "error" | "warning";

export interface Rule<Facts> {
  readonly severity: Severity;
  readonly word: (facts: Facts) => readonly [message: string, fix: string];
}

export const error = <Facts>(word: Rule<Facts>["word"]): Rule<Facts> => ({ severity: "error", word });
export const warning = <Facts>(word: Rule<Facts>["word"]): Rule<Facts> => ({ severity: "warning", word });
