/** Autodoc comments are written in wikitext; LuaDoc and LuaLS comments in Markdown. */
export type Markup = "wikitext" | "markdown";

/** Consecutive lines of a source file, without comment marks. `line` is that of the first. */
export interface Passage {
  readonly text: string;
  readonly line: number;
}

/** One thing that an argument, a result or a field may be. */
export interface ValueDoc {
  readonly type?: string | undefined;
  readonly description: Passage;
}

export interface ArgumentDoc {
  readonly name: string;
  readonly optional: boolean;
  /** The name that the comment has for it, if that is not the definition's. */
  readonly documentedAs?: string | undefined;
  /** One entry for each type described on its own; none if the argument is undocumented. */
  readonly values: readonly ValueDoc[];
}

export interface ResultDoc extends ValueDoc {
  readonly name?: string | undefined;
}

export interface Example extends Passage {
  /** The sentence that leads into the code, in Markdown. */
  readonly caption?: string | undefined;
}

/** A short fact, such as `@author` gives. Its text is Markdown, and is empty for a flag like `@protected`. */
export interface DetailDoc {
  readonly label: string;
  readonly description: Passage;
}

/** What anything documented may have. */
export interface Description {
  readonly markup: Markup;
  readonly notes: readonly Passage[];
  readonly examples: readonly Example[];
  readonly seeAlso: readonly Passage[];
  readonly details?: readonly DetailDoc[] | undefined;
  /** Whether its comment is a plain one, with neither tags nor Autodoc's sections. */
  readonly plain?: boolean | undefined;
}

export interface FunctionDoc extends Description {
  /** The table that holds the function, if any: `Lamp`, `Lamp.prototype`. */
  readonly owner?: string | undefined;
  /** The table that the code defines it on, if its comment calls that by another name. */
  readonly definedOn?: string | undefined;
  readonly name: string;
  /** Whether it is called with a colon. */
  readonly method: boolean;
  /** Whether it is listed among the methods of the file's namespace, without its owner. */
  readonly main: boolean;
  readonly line: number;
  /** The argument list as its heading shows it, without the parentheses. */
  readonly signature: string;
  readonly arguments: readonly ArgumentDoc[];
  readonly returns: readonly ResultDoc[];
  /** The reason, which may be empty. */
  readonly deprecated?: string | undefined;
  readonly documented: boolean;
  /** What an Autodoc comment says above its first header. The wiki format leaves it out, as Autodoc did. */
  readonly preamble?: readonly Passage[] | undefined;
  /** The registered library whose table holds it. */
  readonly library?: string | undefined;
  /** The title that `@section` or `@within` puts it under. */
  readonly section?: string | undefined;
  /** The function that this is another name for. */
  readonly aliasOf?: string | undefined;
}

export interface FieldDoc extends ArgumentDoc, Description {
  readonly line: number;
}

/** A table of fields, or a LuaLS class. */
export interface TableDoc extends Description {
  readonly name: string;
  readonly line: number;
  readonly parents?: string | undefined;
  readonly fields: readonly FieldDoc[];
  /** The variable that a LuaLS class is declared on, and so the owner of its methods. */
  readonly variable?: string | undefined;
}

/** A LuaLS enum or alias, whose fields are its values; or a class that has only methods. */
export interface TypeDoc extends TableDoc {
  readonly kind: "enum" | "alias" | "class";
  /** The type that an alias stands for. */
  readonly definition?: string | undefined;
}

/** What LDoc's `@section` opens. */
export interface SectionDoc extends Description {
  readonly title: string;
  readonly line: number;
}

interface PageIdentity {
  readonly addon: string;
  /** The page's name inside its addon: `Core/Lamp.lua`, `Tutorial`. */
  readonly name: string;
  /** The file that it comes from, relative to the addon's folder. */
  readonly source: string;
  readonly title: string;
  /** Where the file is on the web, if that is known. `#L12` leads to a line. */
  readonly sourceUrl?: string | undefined;
}

/** The API of one Lua file. */
export interface ModulePage extends PageIdentity {
  readonly kind: "module";
  /** The `Description:` line of the file's header. */
  readonly summary?: string | undefined;
  readonly introduction?: Description | undefined;
  readonly functions: readonly FunctionDoc[];
  readonly tables: readonly TableDoc[];
  readonly types?: readonly TypeDoc[] | undefined;
  readonly sections?: readonly SectionDoc[] | undefined;
  /** The name under which the file registers a library. */
  readonly library?: string | undefined;
}

/** Prose, such as a tutorial. */
export interface GuidePage extends PageIdentity {
  readonly kind: "guide";
  readonly markup: Markup;
  readonly body: Passage;
}

export type DocsPage = ModulePage | GuidePage;

/** What `--format json` prints. */
export interface DocsModel {
  readonly version: 1;
  readonly pages: readonly DocsPage[];
}

export function qualifiedName({ owner, name, method }: Pick<FunctionDoc, "owner" | "name" | "method">): string {
  return owner === undefined ? name : `${owner}${method ? ":" : "."}${name}`;
}

/** `Cat` for both `Cat` and `Cat.prototype`. */
export function classOf(owner: string): string {
  return owner.replace(/\.prototype$/, "");
}

export function descriptionsOf({ introduction, functions, tables, types = [] }: ModulePage): Description[] {
  return [
    ...(introduction ? [introduction] : []),
    ...functions,
    ...[...tables, ...types].flatMap((table) => [table, ...table.fields]),
  ];
}
