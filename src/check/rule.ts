import type { Site } from "../lua/outline/types.js";
import type { AddonModel } from "../model/addon-model.js";
import type { ClientModel } from "../model/client-model.js";
import type { CodeFile } from "../model/code-file.js";
import type { Observation } from "../trial/observation.js";
import type { Place } from "./finding.js";
import type { Subject } from "./subject.js";

export type Severity = "error" | "warning";

/** `atMost` softens a fault that the author cannot mend, that does no harm where it is, or that is not certain. */
export type Report<Facts> = (place: Place, facts: Facts, atMost?: "warning") => void;

/** A line of XML, or of a TOC. */
export interface CodeLine {
  readonly file: CodeFile | (Pick<Place, "path"> & { readonly file: Place["file"] });
  readonly line: number;
}

/**
 * Reports with one cause become one finding, with the later places as related. Without `client`, it is for all that
 * load the file.
 */
export type CodeReport<Facts> = (
  where: Site | CodeLine,
  facts: Facts,
  on?: { readonly client?: ClientModel; readonly restsOnData?: boolean },
) => void;

/** The files of an addon named Kettle, by path. If none is a TOC, Kettle.toc lists the Lua and XML in this order. */
export type ExampleFiles = Readonly<Record<string, string>>;

/** An example that is too long to print, or is not text. */
export interface DescribedExample {
  readonly inWords: string;
  readonly files: () => Readonly<Record<string, string | Uint8Array>>;
}

export type Example = ExampleFiles | DescribedExample;

export interface Rule<Code extends string = string, Facts = never> {
  /** Public, and never changed. */
  readonly code: Code;
  /** A rule that is "off" runs only where the settings give it a severity. */
  readonly severity: Severity | "off";
  /** One sentence, without its full stop. */
  readonly summary: string;
  /** Markdown: what goes wrong for a player, and when the rule is silent. Indentation is ignored. */
  readonly explanation: string;
  /** Gives this code and no other. With a `.pkgmeta`, an example is checked as a checkout. */
  readonly wrong: Example;
  /** Gives no finding. */
  readonly right: Example;
  /** The examples are packaged, or are the entries of a zip, or lie in an AddOns folder. Default: an addon's folder. */
  readonly examplesAre?: "packaged" | "zipped" | "installed";
  /** The game data that the examples need, as `inventedGame` in test/game-data takes it. */
  readonly exampleGame?: object;
  word(facts: Facts): readonly [message: string, fix: string];
  /** The facts that identify a finding: no counts, line numbers, suggestions or what differs by client. Default: all. */
  cause?(facts: Facts): unknown;
  /** Looks at the files, TOCs and load graphs of a tree. */
  check?(subject: Subject, report: Report<Facts>): void | Promise<void>;
  /** Asks the model of one addon's code, once for all its clients. */
  checkCode?(addon: AddonModel, report: CodeReport<Facts>, subject: Subject): void;
  /** The facts of a fault that a trial login met, if it is of this rule. A certain one is an error, any other a warning. */
  checkLogin?(seen: Observation): Facts | undefined;
  /** `checkCode` also looks at files that are not code, so it runs on each variant of a build, not just the first. */
  readonly dependsOnOtherFiles?: true;
}

export function defineRule<const Code extends string, Facts>(rule: Rule<Code, Facts>): Rule<Code, Facts> {
  return rule;
}

/** For a finding that stands for several places. */
export const likeMore = (others: number): string => (others > 0 ? ` (like ${others} more)` : "");
