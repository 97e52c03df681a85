import { createHash } from "node:crypto";
import { InputError } from "../errors.js";
import { fromByteString } from "../tree/text.js";

/** `count` lines of a bundle, from `line` on, are the lines of `source` from `sourceLine` on. */
export interface Span {
  readonly line: number;
  readonly count: number;
  /** From the addon's folder, which is where every bundle lies. */
  readonly source: string;
  readonly sourceLine: number;
}

/** By the file name of the bundle. */
export type LineMap = ReadonlyMap<string, readonly Span[]>;

/** A file made of other files. */
export interface Bundle {
  readonly name: string;
  readonly bytes: Buffer;
  readonly spans: readonly Span[];
}

const VERSION = 1;
const LABEL = "addonsmith line map: ";
const LINE_BREAKS = { lua: /\r\n?|\n\r?/g, xml: /\r\n?|\n/g } as const;

/** One line of JSON that is safe inside a Lua or an XML comment. */
export function formatLineMap(map: LineMap): string {
  return JSON.stringify({ version: VERSION, bundles: Object.fromEntries(map) }).replaceAll("--", "-\\u002d");
}

function isSpan(value: Partial<Span> | null): boolean {
  return typeof value?.source === "string" && [value.line, value.count, value.sourceLine].every(Number.isInteger);
}

export function parseLineMap(json: string, file: string): LineMap {
  const damaged = new InputError("this is not a line map, or a damaged one", {
    file,
    fix: "Name the .linemap.json, the zip or the folder of a release that was built with --merge.",
  });
  let stored: { version?: unknown; bundles?: object } | null;
  try {
    stored = JSON.parse(json);
  } catch {
    throw damaged;
  }
  if (typeof stored?.version === "number" && stored.version > VERSION)
    throw new InputError(`this line map has version ${stored.version}`, { file, fix: "Update addonsmith." });
  if (stored?.version !== VERSION || !stored.bundles) throw damaged;
  const bundles = Object.entries(stored.bundles);
  if (!bundles.every(([, spans]) => Array.isArray(spans) && spans.every(isSpan))) throw damaged;
  return new Map(bundles);
}

/** The line map in a bundle's last line. */
export function lineMapIn(bundle: Buffer, file: string): LineMap {
  const lastLine = bundle.toString("utf8", bundle.lastIndexOf(LABEL) + LABEL.length);
  return parseLineMap(lastLine.replace(/-->\s*$/, ""), file);
}

/** Collects the lines of a bundle, as byte strings, and notes where each came from. */
export class BundleWriter {
  private readonly pieces: string[] = [];
  private readonly spans: Span[] = [];
  private readonly lineBreak: string;
  private line = 1;

  constructor(
    private readonly kind: "lua" | "xml",
    sources: readonly string[],
  ) {
    // Lua would read an LF of ours and a source's leading CR as one line break.
    this.lineBreak = sources.some((source) => source.includes("\r")) ? "\r\n" : "\n";
  }

  /** Adds whole lines, ending the last one if need be. */
  add(text: string, from?: Pick<Span, "source" | "sourceLine">): void {
    const lines = /[\r\n]/.test(text.at(-1) ?? "") ? text : text + this.lineBreak;
    const count = lines.match(LINE_BREAKS[this.kind])?.length ?? 0;
    if (from) this.spans.push({ line: this.line, count, ...from });
    this.pieces.push(lines);
    this.line += count;
  }

  /** The name is a digest, so an error from one release can never be traced with the map of another. */
  finish(): Bundle {
    const { kind, spans } = this;
    const body = fromByteString(this.pieces.join(""));
    const digest = createHash("sha256").update(body).update(JSON.stringify(spans)).digest("hex");
    const name = `merged-${digest.slice(0, 8)}.${kind}`;
    const map = LABEL + formatLineMap(new Map([[name, spans]]));
    const comment = kind === "lua" ? `-- ${map}` : `<!-- ${map} -->`;
    return { name, spans, bytes: Buffer.concat([body, Buffer.from(comment + this.lineBreak)]) };
  }
}
