import { InputError } from "../../errors.js";
import { encodeByteString } from "../../tree/text.js";
import { quoteCell } from "./cells.js";

/** Takes a document piece by piece. A value in a list, or at the top, has no key. Text is byte strings. */
export interface DocumentHandler {
  open(key: string | undefined, isList: boolean, line: number): void;
  value(key: string | undefined, text: string, line: number): void;
  close(): void;
}

const LONGEST_TOKEN = 1 << 20;
const DEEPEST = 200;

const SPACE = /(?:[ \t\n]+|\/\/[^\n]*\n|\/\*[\s\S]*?\*\/)*/y;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'/y;
const WORD = /[\w.+$-]+/y;
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const CONSTANT = /^(?:true|false|null|None|undefined|NaN|-?Infinity)$/i;

function matchEnd(pattern: RegExp, text: string, at: number): number {
  pattern.lastIndex = at;
  return pattern.test(text) ? pattern.lastIndex : -1;
}

function unquote(token: string): string {
  return token.slice(1, -1).replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, code: string | undefined, letter: string) => {
    if (code !== undefined) return encodeByteString(String.fromCharCode(Number.parseInt(code, 16)));
    return "bfnrt".includes(letter) ? " " : letter;
  });
}

type Expected = "a value" | "a name" | '":"' | '","';

/**
 * Reads JSON as it arrives, for JSON.parse needs ten times a file's size, gives no line, and hides a repeated key.
 * Also takes one document after another, and what JavaScript and Python leave in a file: comments, trailing commas,
 * single quotes, bare names and NaN.
 */
export class JsonReader {
  private rest = "";
  private line = 1;
  private expected: Expected = "a value";
  private key: string | undefined;
  private readonly closers: string[] = [];

  constructor(
    private readonly handler: DocumentHandler,
    private readonly file: string,
  ) {}

  /** Takes the next piece of a byte string with LF line ends. */
  write(piece: string): void {
    const text = this.rest + piece;
    let nextBreak = text.indexOf("\n");
    let at = 0;
    for (;;) {
      if ((text[at] ?? "") <= "/") at = matchEnd(SPACE, text, at);
      for (; nextBreak >= 0 && nextBreak < at; nextBreak = text.indexOf("\n", nextBreak + 1)) this.line++;
      const end = this.tokenEnd(text, at);
      if (end < 0) break;
      this.take(text.slice(at, end));
      at = end;
    }
    this.rest = text.slice(at);
    if (this.rest.length > LONGEST_TOKEN) throw this.fault("a value does not end within a megabyte");
  }

  end(): void {
    const { line } = this;
    this.write("\n");
    if (this.rest === "" && this.closers.length === 0) return;
    throw new InputError("the JSON is cut short", { file: this.file, line, fix: "Export or download it again." });
  }

  /** -1 if the token may go on in the next piece. */
  private tokenEnd(text: string, at: number): number {
    const first = text[at];
    if (first === undefined) return -1;
    if (first === '"' || first === "'") {
      const end = matchEnd(STRING, text, at);
      if (end < 0 && text.includes("\n", at)) throw this.fault("a string is not closed on its line");
      return end;
    }
    if (first === "/" && "/*".includes(text[at + 1] ?? "/")) return -1;
    const end = matchEnd(WORD, text, at);
    if (end < 0) return at + 1;
    return end < text.length ? end : -1;
  }

  private take(token: string): void {
    const { expected, closers } = this;
    const closer = closers.at(-1);
    const isString = token.startsWith('"') || token.startsWith("'");
    if (token === closer && this.key === undefined) {
      closers.pop();
      this.handler.close();
      this.expected = '","';
    } else if (expected === '","' && token === ",") this.expected = closer === "}" ? "a name" : "a value";
    else if (expected === '":"' && token === ":") this.expected = "a value";
    else if (expected === "a name" && (isString || /^[\w$]/.test(token))) {
      this.key = isString ? unquote(token) : token;
      this.expected = '":"';
    } else if ((token === "{" || token === "[") && (expected === "a value" || closer === undefined)) this.open(token);
    else if (expected === "a value" && (isString || NUMBER.test(token) || CONSTANT.test(token))) {
      // In JSON, 1.000 and 1.2e6 are exact, which they are not in a spreadsheet's cell.
      const isDecimal = !isString && /\d[.e]/i.test(token) && Number.isInteger(Number(token));
      this.handler.value(this.key, isString ? unquote(token) : isDecimal ? String(Number(token)) : token, this.line);
      this.key = undefined;
      this.expected = '","';
    } else {
      const shown = isString ? token.slice(0, 40) : quoteCell(token);
      throw this.fault(`${closer === undefined ? '"{" or "["' : expected} should come here, not ${shown}`);
    }
  }

  private open(opener: "{" | "["): void {
    if (this.closers.push(opener === "{" ? "}" : "]") > DEEPEST) throw this.fault(`it nests over ${DEEPEST} deep`);
    this.handler.open(this.key, opener === "[", this.line);
    this.key = undefined;
    this.expected = opener === "{" ? "a name" : "a value";
  }

  private fault(cause: string): InputError {
    return new InputError(`the JSON cannot be read: ${cause}`, {
      file: this.file,
      line: this.line,
      fix: "Correct the file, or export it again.",
    });
  }
}
