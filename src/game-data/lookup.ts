import { nearest } from "../suggest.js";
import { type GameDataFile, MARK, MENTION, type TableName } from "./file.js";
import { marksIn, type NameTable, namesStarting, namesWith } from "./table.js";

const ONLY_SOMETIMES = new RegExp(`^[${MARK.sometimes}${MARK.unknown}]*$`);

/** How many slips of the hand a word of this length may hold and still be recognised. */
function toleranceFor(word: string): number {
  const { length } = word.slice(word.lastIndexOf(".") + 1);
  return length < 4 ? 0 : length < 10 ? 1 : 2;
}

function candidatesFor(table: NameTable, word: string): Iterable<string> {
  const holder = word.slice(0, word.lastIndexOf(".") + 1);
  const siblings = holder ? namesStarting(table, holder) : [];
  if (siblings.length > 0 || holder === word) return siblings;
  // Each slip spoils at most one piece, since a letter is left out between them for two that are swapped.
  const [own, count] = [word.slice(holder.length), toleranceFor(word) + 1];
  const size = (own.length + 1) / count;
  const pieces = Array.from({ length: count }, (_, at) =>
    own.slice(Math.round(at * size), Math.round((at + 1) * size) - 1),
  );
  return namesWith(table, pieces);
}

/** The questions about game data whose answers are the same for all clients. Each is answered once. */
export class Lookup {
  private readonly rows = new Map<TableName, Map<string, string | undefined>>();
  private readonly similar = new Map<string, readonly string[]>();
  private methodWords: ReadonlySet<string> | undefined;

  constructor(readonly data: GameDataFile) {}

  row(table: TableName, name: string): string | undefined {
    const rows = this.rows.get(table) ?? new Map<string, string | undefined>();
    if (!rows.has(name)) this.rows.set(table, rows.set(name, marksIn(this.data.tables[table], name)));
    return rows.get(name);
  }

  get widgetMethods(): ReadonlySet<string> {
    this.methodWords ??= new Set(this.data.tables.methods.match(/(?<=\.)\w+/g));
    return this.methodWords;
  }

  knows(name: string): boolean {
    const marks = this.row("globals", name);
    const isCapital = /^[A-Z]/.test(name);
    // A name in lower case that only some function sets is a variable that Blizzard forgot to make local.
    if (marks !== undefined && (isCapital || !ONLY_SOMETIMES.test(marks))) return true;
    if (this.row("mentions", name) !== undefined || this.row("strings", name) !== undefined) return true;
    if (!isCapital || name.includes(".")) return /^Enum\.\w+Meta\b/.test(name);
    if (/^[A-Z\d_]+_COLOR(_CODE)?$/.test(name)) return true;
    // Numbered frames are made in loops, and a template names its children after their parent.
    const stem = /^\D+(?=\d)/.exec(name)?.[0];
    if (stem && [stem, `${stem}1`].some((each) => this.row("mentions", each) !== undefined)) return true;
    const parents = Array.from(name.matchAll(/(?<=.)[A-Z]/g), ({ index }) => name.slice(0, index));
    return !name.endsWith("Mixin") && parents.some((parent) => this.row("mentions", parent) === MENTION.frame);
  }

  /** The name in the table that `word` is most likely a slip for, among those that `isFit`. */
  nearest(table: TableName, word: string, isFit: (name: string) => boolean): string | undefined {
    return this.nearestAmong(`${table} ${word}`, word, () => candidatesFor(this.data.tables[table], word), isFit);
  }

  nearestMethod(word: string, isFit: (name: string) => boolean): string | undefined {
    return this.nearestAmong(word, word, () => this.widgetMethods, isFit);
  }

  private nearestAmong(
    key: string,
    word: string,
    candidates: () => Iterable<string>,
    isFit: (name: string) => boolean,
  ): string | undefined {
    const tolerance = toleranceFor(word);
    const isSimilar = (name: string): boolean =>
      Math.abs(name.length - word.length) <= tolerance &&
      name !== word &&
      nearest(word, [name], tolerance) !== undefined;
    const similar = this.similar.get(key) ?? [...candidates()].filter(isSimilar);
    this.similar.set(key, similar);
    return nearest(word, similar.filter(isFit), tolerance);
  }
}
