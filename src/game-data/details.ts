/* The cells of the tables that hold texts: what each means, and how it is written. An empty cell says nothing. */

/** The constants, in capitals, that a method takes as one argument. The first after the object has index 0. */
export interface Choice {
  readonly index: number;
  readonly values: readonly string[];
}

export type Difference = "nothing" | "arguments" | "results" | "both" | "unknown";

export interface Replacement {
  /** A method of the old function's first argument starts with a colon. */
  readonly name: string;
  /** What a caller has to change. Only Blizzard's code shows that. */
  readonly differs: Difference;
}

/** One list for each widget type that has the method. */
export function writeChoices(forms: readonly (readonly Choice[])[]): string {
  const written = forms.map((form) => form.map(({ index, values }) => [index, ...values].join(" ")).join("+"));
  // One type that takes anything is enough to make every call sound.
  return written.includes("") ? "" : [...new Set(written)].join("/");
}

export function readChoices(cell: string): Choice[][] {
  return cell.split("/").map((form) =>
    form.split("+").map((choice) => {
      const [index, ...values] = choice.split(" ");
      return { index: Number(index), values };
    }),
  );
}

export function writeReplacement({ name, differs }: Replacement): string {
  return `${name} ${differs}`;
}

export function readReplacement(cell: string): Replacement {
  const [name = "", differs = "unknown"] = cell.split(" ");
  return { name, differs: differs as Difference };
}

/** The cell of a deprecated name whose source names no patch that removes it. */
export const NO_PATCH = "?";
