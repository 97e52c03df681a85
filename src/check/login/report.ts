import { posix } from "node:path";
import { CONTAINER } from "../../addon/libraries.js";
import { libraryCallsOf } from "../../addon/library-calls.js";
import { dependenciesOf } from "../../addon/toc.js";
import { type InstalledAddon, loadsOnDemand } from "../../client/installation.js";
import type { Session } from "../../client/session.js";
import { lineOf, type Site } from "../../interpreter/sites.js";
import { topFolderOf } from "../../tree/paths.js";
import type { Finding, Place } from "../finding.js";
import type { Subject } from "../subject.js";
import type { FindingCode } from "../wording/index.js";
import type { Diagnosis } from "./causes.js";

export function sitePlace({ installation: { tree, flavour } }: Session, site: Site): Place {
  const path = site.closure.chunk.name;
  return { path, file: tree.get(path), line: lineOf(site), flavour: flavour.id };
}

function isLibraryCode({ installation }: Session, { closure }: Site): boolean {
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

/** Whether players are likely to have a library that the addon does not embed. */
function hasOtherSuppliers({ installation }: Session, addon: InstalledAddon, subject: Subject): boolean {
  const { tree, addons } = installation;
  const isLibrary = /^!*lib/i.test(addon.name);
  const dependsOnOthers = dependenciesOf(addon.toc).some((name) => !addons.has(name.toLowerCase()));
  // In a built addon, the markers around libraries stay when a nolib build takes the libraries out.
  const mayBeNolib =
    !subject.blocksJudged &&
    [...tree].some(([path, file]) => /\.(toc|xml)$/i.test(path) && file.read().includes("no-lib-strip"));
  return isLibrary || dependsOnOthers || mayBeNolib || loadsOnDemand(addon) || subject.hasSiteDependencies === true;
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
  /** The place of each cause's finding, so that later clients add only their flavour to it. */
  private readonly places = new Map<string, Place>();

  /** What the rules that need no run have found. */
  private readonly earlier: readonly Finding[];

  constructor(private readonly subject: Subject) {
    this.earlier = subject.findings.list();
  }

  report(session: Session, diagnosis: Diagnosis): void {
    const { findings } = this.subject;
    const { cause, fault, missing } = diagnosis;
    const found = placeOf(session, diagnosis);
    const addon = found && session.installation.addons.get(topFolderOf(found.path).toLowerCase());
    if (!found || !addon) return;
    const inAddon = (path: string): string =>
      topFolderOf(path) === addon.name ? posix.relative(addon.name, path) : path;
    // Moving one file mends every use of what it makes.
    const key = [addon.name, cause.kind, cause.kind === "late-file" ? cause.provider : cause.name].join("\n");
    const first = this.places.get(key) ?? found;
    this.places.set(key, first);
    const place = { ...first, flavour: found.flavour, cause: key };
    const withBuild = { ...place, build: session.installation.names?.build };
    const stage = session.stages[(missing ?? fault)?.moment.stage ?? -1];

    switch (cause.kind) {
      case "late-file": {
        const other = topFolderOf(cause.provider);
        const facts = {
          used: cause.name,
          user: inAddon(stage?.path ?? first.path),
          provider: inAddon(cause.provider),
          addon: other === addon.name ? undefined : other,
        };
        findings.add("load-order", place, facts, cause.isCertain ? undefined : "warning");
        break;
      }
      case "late-event":
        findings.add("used-before-event", place, { used: cause.name, event: cause.event });
        break;
      case "library": {
        const library = cause.name;
        if (cause.provider) {
          if (!this.isReported("library-order", library))
            findings.add("library-order", place, { library, provider: inAddon(cause.provider) });
        } else if (!isSuppliedByAnother(this.subject, library, addon.name)) {
          const isCertain = stage?.followsKnownCode && !hasOtherSuppliers(session, addon, this.subject);
          findings.add("library-missing", place, { library }, isCertain ? undefined : "warning");
        }
        break;
      }
      case "api":
      case "template":
        if (!this.isReported(`${cause.kind}-missing`, cause.name))
          findings.add(`${cause.kind}-missing`, withBuild, cause);
        break;
      case "event":
        findings.add("event-missing", withBuild, cause);
        break;
      case "method":
        findings.add("method-missing", withBuild, { kind: cause.widget, name: cause.name });
        break;
    }
  }

  private isReported(code: FindingCode, name: string): boolean {
    return this.earlier.some((finding) => finding.code === code && finding.message.split(" ").includes(name));
  }
}
