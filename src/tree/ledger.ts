import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { writeFileAtomically } from "./atomic-write.js";
import { withLock } from "./lock.js";
import { topFolderOf } from "./paths.js";

export { digestOf } from "./authorship.js";

const NAME = ".addonsmith-files.json";
const VERSION = 1;

/** What is known of one built folder, or of one file beside the folders, by their paths from the output folder. */
export interface Account {
  /** A file has two digests while it is being replaced. */
  readonly made: ReadonlyMap<string, readonly string[]>;
  /** Files that do not belong in a clean build, though nothing proves that a build made them. */
  readonly unsure: ReadonlySet<string>;
}

interface StoredAccount {
  readonly made: Record<string, string[]>;
  readonly unsure: string[];
}

function isAccount(value: Partial<StoredAccount> | null): boolean {
  return value?.made instanceof Object && Object.values(value.made).every(Array.isArray) && Array.isArray(value.unsure);
}

/** A ledger that cannot be read proves nothing, which is safe. */
function parse(file: string): { version?: unknown; folders?: Record<string, StoredAccount> } {
  try {
    return JSON.parse(readFileSync(file, "utf8").trimStart()) ?? {};
  } catch {
    return {};
  }
}

/** Lists the files that builds made in an output folder. It lies beside the built folders, so that they hold nothing extra. */
export class Ledger {
  private readonly file: string;
  private saved: string | undefined;
  private readonly accounts: Map<string, StoredAccount>;

  constructor(private readonly output: string) {
    this.file = join(output, NAME);
    const { version, folders } = parse(this.file);
    if (typeof version === "number" && version > VERSION)
      throw new InputError(`has the newer format ${version}`, { file: this.file, fix: "Update addonsmith." });
    const stored = Object.entries(folders ?? {}).filter(([, account]) => isAccount(account));
    this.accounts = new Map(stored.filter(([folder]) => existsSync(join(this.output, folder))));
  }

  accountOf(folder: string): Account | undefined {
    const stored = this.accounts.get(folder);
    return stored && { made: new Map(Object.entries(stored.made)), unsure: new Set(stored.unsure) };
  }

  /** Replaces what is known of `folders`. */
  save(folders: readonly string[], { made, unsure }: Account): void {
    for (const folder of folders) {
      const isInside = (path: string): boolean => topFolderOf(path) === folder;
      const paths = [...made.keys()].filter(isInside).sort();
      this.accounts.set(folder, {
        made: Object.fromEntries(paths.map((path) => [path, [...new Set(made.get(path))]])),
        unsure: [...unsure].filter(isInside).sort(),
      });
    }
    const sorted = [...this.accounts].sort(([a], [b]) => (a < b ? -1 : 1));
    const text = `${JSON.stringify({ version: VERSION, folders: Object.fromEntries(sorted) })}\n`;
    if (text !== this.saved) writeFileAtomically(this.file, text);
    this.saved = text;
  }
}

/** Builds that share an output folder take turns to change it. */
export function withLedger<T>(output: string, work: (ledger: Ledger) => Promise<T> | T): Promise<T> {
  const lock = { purpose: "output", doing: "writing to this folder", waitMs: 60_000 };
  return withLock(output, lock, () => work(new Ledger(output)));
}
