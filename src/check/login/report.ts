import { posix } from "node:path";
import { CONTAINER } from "../../addon/libraries.js";
import { libraryCallsOf } from "../../addon/library-calls.js";
import type { Session } from "../../client/session.js";
import { lineOf, type Site } from "../../interpreter/sites.js";
import { topFolderOf } from "../../tree/paths.js";
import type { FindingCode } from "../catalogue.js";
import type { Finding, Place } from "../finding.js";
import type { Subject } from "../subject.js";
import { type Cause, type Diagnosis, identityOf } from "./causes.js";

export function sitePlace({ installation: { tree, flavour } }: Session, site: Site): Place {
  const path = site.closure.chunk.name;
  return { path, file: tree.get(path), line: lineOf(site), flavour: flavour.id };
}

export function isLibraryCode({ installation }: Session, { closure }: Site): boolean {
  const file = installation.tree.get(closure.chunk.name);
  const folders = posix.dirname(closure.chunk.name).split("/").slice(1);
  return !file || folders.some((folder) => CONTAINER.test(folder)) || libraryCallsOf(file).provides.length > 0;
}

/** The line that the author can act on: in the file that was loading if that came too early, or else outside libraries. */
function placeOf(session: Session, { cause, missing, fault }: Diagnosis): Place | undefined {
  const { stages, installation } = session;
  const moment = missing?.moment ?? fault?.moment;
  const stage = moment && stages[moment.stage];
  if (stage?.xml)
    return { ...stage.xml, file: installation.tree.get(stage.xml.path), flavour: installation.flavour.id };
  const calls = fault?.moment.stage === moment?.stage ? (fault?.trace ?? []) : [];
  const sites = [moment?.site, ...calls, moment?.outermost].filter((site) => site !== undefined);
  const inFiles = sites.filter(({ closure }) => installation.tree.has(closure.chunk.name));
  const isOfOrder = cause.kind.startsWith("late-") || cause.kind === "library";
  const site =
    (isOfOrder ? inFiles.find(({ closure }) => closure.chunk.name === stage?.path) : undefined) ??
    (cause.kind === "api" || cause.kind === "method"
      ? inFiles[0]
      : inFiles.find((each) => !isLibraryCode(session, each))) ??
    inFiles.at(-1);
  return site && sitePlace(session, site);
}

/** In a folder of addons, one that claims another client may still be loaded. */
function isSuppliedByAnother({ tree, graphs }: Subject, library: string, addon: string): boolean {
  return graphs.some(
    (graph) =>
      graph.addon !== addon &&
      graph.nodes.some(({ path, kind }) => {
        const file = kind === "lua" ? tree.get(path) : undefined;
        return file !== undefined && libraryCallsOf(file).provides.includes(library);
      }),
  );
}

/** Turns diagnoses into findings, one for each cause. */
export class Reporter {
  /** The place of each cause's finding, so that later uses and clients add only their flavour to it. */
  private readonly places = new Map<string, Place>();
  /** What the rules that need no run have found. */
  private readonly earlier: readonly Finding[];

  constructor(private readonly subject: Subject) {
    this.earlier = subject.findings.list();
  }

  /** False if it cannot be laid at an addon's door. */
  report(session: Session, diagnosis: Diagnosis): boolean {
    const { cause } = diagnosis;
    const { addons, names } = session.installation;
    const found = placeOf(session, diagnosis);
    const addon = found && addons.get(topFolderOf(found.path).toLowerCase());
    if (!found || !addon) return false;
    if (cause.kind === "library" && !cause.provider && isSuppliedByAnother(this.subject, cause.name, addon.name))
      return false;
    const key = `${addon.name}\n${identityOf(cause)}`;
    const first = this.places.get(key) ?? found;
    this.places.set(key, first);
    const build = diagnosis.restsOnData ? names?.build : undefined;
    const place = { ...first, flavour: found.flavour, cause: key, build };
    this.add(cause, place, addon.name, diagnosis.isCertain ? undefined : "warning");
    return true;
  }

  private add(cause: Cause, place: Place, addon: string, atMost: "warning" | undefined): void {
    const { findings } = this.subject;
    const { name } = cause;
    const inAddon = (path: string): string => (topFolderOf(path) === addon ? posix.relative(addon, path) : path);
    switch (cause.kind) {
      case "late-file": {
        const maker = topFolderOf(cause.provider);
        const files = { user: inAddon(cause.user ?? place.path), provider: inAddon(cause.provider) };
        findings.add("load-order", place, { used: name, ...files, addon: maker === addon ? undefined : maker }, atMost);
        break;
      }
      case "late-event":
        findings.add("used-before-event", place, { used: name, event: cause.event });
        break;
      case "library":
        if (!cause.provider) findings.add("library-missing", place, { library: name });
        else if (!this.isReported("library-order", name))
          findings.add("library-order", place, { library: name, provider: inAddon(cause.provider) });
        break;
      case "method":
        findings.add("method-missing", place, { kind: cause.widget, name });
        break;
      default:
        if (!this.isReported(`${cause.kind}-missing`, name)) findings.add(`${cause.kind}-missing`, place, { name });
    }
  }

  private isReported(code: FindingCode, name: string): boolean {
    return this.earlier.some((finding) => finding.code === code && finding.message.split(" ").includes(name));
  }
}
