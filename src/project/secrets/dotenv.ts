export interface Assignment {
  /** Undefined when only a shell could work the value out. */
  readonly value: string | undefined;
  readonly line: number;
}

const ASSIGNMENT = /^\s*(?:export\s+)?([A-Za-z_]\w*)\s*=(.*)$/s;
const LITERAL = /^(?:'([^']*)'|"([^"$`\\]*)"|([^\s'"$`\\;#][^\s'"$`\\;]*))?(?:\s*;)?(?:\s+#.*)?$/s;

/** Reads the `NAME=value` lines of a .env file. Nothing is expanded or run, and other lines are passed over. */
export function parseDotenv(text: string): Map<string, Assignment> {
  const assignments = new Map<string, Assignment>();
  for (const [index, line] of text.split(/\r\n?|\n/).entries()) {
    const [, name, written = ""] = ASSIGNMENT.exec(line) ?? [];
    if (name === undefined) continue;
    const literal = LITERAL.exec(/^\s+#/.test(written) ? "" : written.trim());
    const value = literal ? (literal[1] ?? literal[2] ?? literal[3] ?? "") : undefined;
    assignments.set(name, { value, line: index + 1 });
  }
  return assignments;
}
