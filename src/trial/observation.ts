/** Why an error happened at login. `name` tells one cause from another of its kind. */
export type Cause =
  /** A library was asked for. `provider` is the file that registers it too late, if there is one. */
  | { readonly kind: "library"; readonly name: string; readonly provider: string | undefined }
  /** `user` was loading, and used what `provider` makes later. */
  | { readonly kind: "late-file"; readonly name: string; readonly provider: string; readonly user: string | undefined }
  | { readonly kind: "late-event"; readonly name: string; readonly event: string }
  /** The game data shows that the client lacks it. */
  | { readonly kind: "api" | "event" | "template"; readonly name: string }
  | { readonly kind: "method"; readonly name: string; readonly widget: string }
  /** A global that nothing has set. */
  | { readonly kind: "global"; readonly name: string; readonly nearest: string | undefined }
  /** A field that nothing has set. `owner` is its table as the code writes it, such as `ns.tools`. */
  | {
      readonly kind: "member";
      readonly name: string;
      readonly owner: string | undefined;
      readonly nearest: string | undefined;
    }
  /** The function `name` of `owner` was called with the wrong one of "." and ":". */
  | {
      readonly kind: "call-style";
      readonly name: string;
      readonly owner: string | undefined;
      readonly needs: "." | ":";
    }
  /** A saved variable, or a part of one, that is not there. `written` is such as `KettleDB.window`. */
  | { readonly kind: "setting"; readonly name: string; readonly written: string; readonly nearest: string | undefined }
  /** The table `name` has no entry for the client's language. */
  | { readonly kind: "language"; readonly name: string }
  /** What AceLocale's `NewLocale` gave for the language `name` is nil, or was read. */
  | { readonly kind: "translation"; readonly name: string; readonly misuse: "unguarded" | "read" }
  /** The addon's version, `name`, is not the number that the code takes it for. */
  | { readonly kind: "version"; readonly name: string }
  /** AceConfig's validator refuses an option. `name` is the way to it from the name that was registered. */
  | { readonly kind: "options"; readonly name: string }
  /** Some code sets it, but had not by then. `written` is as the code writes it, such as `ns.frame`. */
  | { readonly kind: "unset"; readonly name: string; readonly written: string; readonly nearest: string | undefined }
  /** `provider` sets it, and only the addon's other clients load that file. */
  | { readonly kind: "unlisted"; readonly name: string; readonly provider: string }
  /** Any other wrong value. `name` is the variable that held it, or the function that gave it, or else Lua's message. */
  | { readonly kind: "value"; readonly name: string; readonly givenBy: string | undefined };

export interface TreePlace {
  readonly path: string;
  readonly line: number;
}

/** A fault that a trial login met. */
export interface Observation {
  readonly cause: Cause;
  /** The line that the author can act on. */
  readonly place: TreePlace;
  readonly addon: string;
  readonly flavour: string;
  /** Undefined if it happens on an English client too. */
  readonly language: string | undefined;
  /** "first" has no saved variables, and "second" has those that the first saved. Undefined if they play no part. */
  readonly login: "first" | "second" | undefined;
  /** Lua's message without its place. Undefined if the run went on, since the value might not have been nil. */
  readonly error: string | undefined;
  /** It is in the addon's own code, and nothing that the run left out could have prevented it. */
  readonly isCertain: boolean;
  /** The build of the game whose data it rests on. */
  readonly build: string | undefined;
}

/** The same for all that one edit would mend: moving a file mends every use of what it makes. */
export function identityOf({ addon, cause, place }: Observation): string {
  if (cause.kind === "late-file" || cause.kind === "unlisted") return [addon, cause.kind, cause.provider].join("\n");
  const isLocal = cause.kind === "value" || cause.kind === "translation";
  return [addon, cause.kind, cause.name, isLocal ? place.path : ""].join("\n");
}

/** A path of the tree, as the author of this addon would write it. */
export function pathFrom(addon: string, path: string): string {
  return path.startsWith(`${addon}/`) ? path.slice(addon.length + 1) : path;
}
