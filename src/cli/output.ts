import { isAbsolute, relative, sep } from "node:path";
import picocolors from "picocolors";
import type { Warning } from "../errors.js";

function wantsColor(stream: NodeJS.WriteStream): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : stream.isTTY === true && TERM !== "dumb";
}

/** Stands for the ESC of our own colours until a line is written, so that every other ESC can be escaped. */
const OWN_ESCAPE = `<${Math.random()}>`;

const STYLES = ["bold", "dim", "red", "green", "yellow", "cyan"] as const;
type Colors = Readonly<Record<(typeof STYLES)[number], (text: string) => string>>;

function colorsFor(stream: NodeJS.WriteStream): Colors {
  const colors = picocolors.createColors(wantsColor(stream));
  const styles = STYLES.map((style) => {
    const [open, close] = colors[style](" ").replaceAll("\x1b", OWN_ESCAPE).split(" ");
    return [style, (text: string) => `${open}${text}${close}`];
  });
  return Object.fromEntries(styles);
}

export const resultColors = colorsFor(process.stdout);
export const noteColors = colorsFor(process.stderr);

/** What a terminal would obey, or would turn the text around for. Tabs and the ends of lines are harmless. */
const CONTROL = /(?![\t\n]|\r\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

/** As JSON spells it, so that printed JSON keeps its value. */
const spelt = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

export const withoutControls = (text: string): string => text.replace(CONTROL, spelt);

/** For a name, in which even a line break would mislead. */
export const inOneLine = (text: string): string => withoutControls(text).replace(/[\r\n]/g, spelt);

let isQuiet = false;

/** From here on, only results and problems are printed. */
export function beQuiet(): void {
  isQuiet = true;
}

let progressShown = false;

function clearProgress(): void {
  if (progressShown) process.stderr.write("\r\x1b[K");
  progressShown = false;
}

/** GitHub's runner obeys `::name::` at the start of a line, and the older `##[name]` anywhere in one. */
const WORKFLOW_COMMAND = /^([^\S\r\n]*)(?=::[\w-]+(?: [^\r\n]*)?::)|(##)(?=\[[\w-]+[ \]])/gm;

/** Under GitHub Actions, keeps file names and error messages from being taken for commands. */
function asText(text: string): string {
  return process.env.GITHUB_ACTIONS ? text.replace(WORKFLOW_COMMAND, "$1$2\\") : text;
}

function writeLine(stream: NodeJS.WriteStream, line: string): void {
  clearProgress();
  stream.write(`${withoutControls(line).replaceAll(OWN_ESCAPE, "\x1b")}\n`);
}

/** A result, on stdout. */
export function print(text: string): void {
  writeLine(process.stdout, asText(text));
}

export function printJson(value: unknown, { onOneLine = false } = {}): void {
  // The same value, spelt so that it is no workflow command.
  writeLine(process.stdout, JSON.stringify(value, null, onOneLine ? 0 : 2).replaceAll("##[", "##\\u005b"));
}

/** Advice that goes with a result, on stdout. `--quiet` leaves it out. */
export function printAdvice(text: string): void {
  if (!isQuiet) print(text);
}

/** A problem, or what to do about one, on stderr. */
export function noteProblem(text: string): void {
  writeLine(process.stderr, asText(text));
}

/** Progress or advice, on stderr. `--quiet` leaves it out. */
export function note(text: string): void {
  if (!isQuiet) noteProblem(text);
}

/** A command for GitHub's runner. It goes to stderr, so that JSON stays whole. */
export function workflowCommand(
  name: string,
  properties: Readonly<Record<string, string | number | undefined>>,
  message: string,
): void {
  const data = (text: string): string => text.replace(/[%\r\n]/g, encodeURIComponent);
  const written = Object.entries(properties)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${data(String(value)).replace(/[:,]/g, encodeURIComponent)}`);
  writeLine(process.stderr, `::${name} ${written.join()}::${data(message)}`);
}

/** A line that the next output replaces. Shown only in a terminal. */
export function showProgress(text: string): void {
  if (isQuiet || !process.stderr.isTTY || process.env.TERM === "dumb") return;
  process.stderr.write(`\r\x1b[K${inOneLine(text).slice(0, (process.stderr.columns || 80) - 1)}`);
  progressShown = true;
}

/** A path as short as it can be without `..`. A relative one has forward slashes on every system. */
export function displayPath(path: string): string {
  if (!isAbsolute(path)) return path;
  const nearby = relative(process.cwd(), path);
  return nearby.startsWith("..") ? path : nearby.replaceAll(sep, "/") || ".";
}

/** `file:line: label: message`, with the fix on a line below. */
export function describeFault(label: string, { file, line, message, fix }: Warning): string {
  const place = file === undefined ? "" : `${inOneLine(displayPath(file))}${line === undefined ? "" : `:${line}`}: `;
  return `${place}${label}: ${message}${fix ? `\n  ${fix}` : ""}`;
}

export function warn(warning: Warning): void {
  noteProblem(describeFault(noteColors.yellow("warning"), warning));
}

export function reportError(error: Warning): void {
  noteProblem(describeFault(noteColors.red("error"), error));
}

export function formatSize(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  return bytes < 1e6 ? `${(bytes / 1e3).toFixed(1)} kB` : `${(bytes / 1e6).toFixed(1)} MB`;
}

export const timeOfDay = (): string => new Date().toTimeString().slice(0, 8);

export const withCommas = (amount: number): string => String(amount).replace(/\B(?=(\d{3})+$)/g, ",");

export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${withCommas(amount)} ${amount === 1 ? singular : plural}`;
}

/** In a terminal, a line that the next replaces; in CI, a plain line. */
export function reportProgress(text: string): void {
  if (process.stderr.isTTY) showProgress(text);
  else note(text);
}
