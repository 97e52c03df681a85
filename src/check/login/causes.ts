import { libraryLists, providerOf, REGISTRIES } from "../../client/registries.js";
import type { Session, Stage } from "../../client/session.js";
import type { Fault } from "../../interpreter/faults.js";
import { expressionAt } from "../../interpreter/operand-names.js";
import type { Gap } from "../../interpreter/table.js";
import { type Missing, typeOf, Unknown } from "../../interpreter/values.js";
import { mayAssign } from "../../lua/assigned-names.js";
import { topFolderOf } from "../../tree/paths.js";
import { decodeByteString } from "../../tree/text.js";

/** Why an error happened. An error with none of these causes is not reported. */
export type Cause =
  | { readonly kind: "library"; readonly name: string; readonly provider: string | undefined }
  | { readonly kind: "late-file"; readonly name: string; readonly provider: string; readonly user: string | undefined }
  | { readonly kind: "late-event"; readonly name: string; readonly event: string }
  | { readonly kind: "api" | "event" | "template"; readonly name: string }
  | { readonly kind: "method"; readonly name: string; readonly widget: string };

export interface Diagnosis {
  readonly cause: Cause;
  /** The look-up that gave nil. */
  readonly missing: Missing | undefined;
  /** Undefined if the run went on, since the value might not have been nil. */
  readonly fault: Fault | undefined;
  /** Nothing that the run left out could have prevented it. */
  readonly isCertain: boolean;
  readonly restsOnData: boolean;
}

/** Moving one file mends every use of what it makes. */
export function identityOf(cause: Cause): string {
  return `${cause.kind}\n${cause.kind === "late-file" ? cause.provider : cause.name}`;
}

/** Whether any code that was loaded by then could have set the name. XML counts if it so much as mentions it. */
function mightBeSetBefore({ stages, installation }: Session, stage: number, name: string): boolean {
  const paths = new Set(stages.slice(0, stage + 1).map(({ path }) => path ?? ""));
  return [...paths].some((path) => {
    const chunk = installation.chunks.get(path);
    return chunk ? mayAssign(chunk, name) : installation.tree.get(path)?.read().includes(name);
  });
}

function nameOf({ moment: { site, stage } }: Missing, { name }: Gap, stages: readonly Stage[]): string {
  const expression = site && !stages[stage]?.xml ? expressionAt(site) : undefined;
  return decodeByteString(expression?.endsWith(name) ? expression : name);
}

function lateCause(session: Session, missing: Missing, gap: Gap, hasFailed: boolean): Cause | undefined {
  const { stages } = session;
  const { filled } = gap;
  const user = stages[missing.moment.stage];
  const maker = filled && stages[filled.moment.stage];
  if (!filled || !maker || !user?.path || maker.path === user.path) return undefined;
  const name = nameOf(missing, gap, stages);
  if (!maker.path) return hasFailed && maker.event ? { kind: "late-event", name, event: maker.event } : undefined;
  // A file that looks first, or sets a plain value, may only be adding to what the game or unseen code has.
  const isDefinition = !filled.askedFirst && /table|function/.test(typeOf(filled.value) ?? "");
  const isFromUnknownCall = filled.value instanceof Unknown && !filled.askedFirst;
  if (!hasFailed && !(maker.addon === user.addon && (isDefinition || isFromUnknownCall))) return undefined;
  return { kind: "late-file", name, provider: maker.path, user: user.path };
}

function libraryCause(session: Session, missing: Missing, { name, filled }: Gap): Cause | undefined {
  const { stages, installation } = session;
  if (stages[missing.moment.stage]?.followsUnseenCode) return undefined;
  const provider = filled ? stages[filled.moment.stage]?.path : providerOf(installation, name);
  // It was loaded in time, and something else kept it from registering.
  const isEarlier = stages.slice(0, missing.moment.stage + 1).some(({ path }) => path && path === provider);
  return isEarlier || (filled && !provider) ? undefined : { kind: "library", name: decodeByteString(name), provider };
}

function absenceCause({ prefixes, installation }: Session, { table, name }: Gap): Cause | undefined {
  const prefix = prefixes.get(table);
  if (prefix === undefined) return undefined;
  if (!prefix.endsWith(":"))
    return installation.names?.global(prefix + name) === "absent" ? { kind: "api", name: prefix + name } : undefined;
  const widget = prefix.slice(0, -1);
  return installation.names?.method(widget, name) === "absent" ? { kind: "method", name, widget } : undefined;
}

function isLibrary(session: Session, { table, name }: Gap): boolean {
  return (table === session.machine.globals && REGISTRIES.includes(name)) || libraryLists(session).includes(table);
}

/** A nil may have been copied from table to table: the first look-up with a cause is the one to blame. */
function trail(culprit: Missing): Set<Missing> {
  const found = new Set([culprit]);
  for (const { gaps } of found) {
    const earlier = gaps.flatMap(({ cause, table }) => [cause, table.metatable?.gaps?.get("__index")?.cause]);
    for (const missing of earlier) if (missing) found.add(missing);
  }
  return found;
}

function isCertain(session: Session, cause: Cause, { moment }: Missing, gap: Gap): boolean {
  const stage = session.stages[moment.stage];
  // Lua 5.0 is run as if it were 5.1.
  if (!stage?.followsKnownCode || session.installation.flavour.lua !== "5.1") return false;
  if (cause.kind !== "late-file" || topFolderOf(cause.provider) !== stage.addon?.name) return false;
  return !mightBeSetBefore(session, moment.stage, gap.name);
}

function diagnoseNil(session: Session, culprit: Missing, fault: Fault | undefined): Diagnosis[] {
  for (const missing of [...trail(culprit)].reverse()) {
    for (const gap of missing.gaps) {
      const cause = isLibrary(session, gap)
        ? fault && libraryCause(session, missing, gap)
        : (lateCause(session, missing, gap, fault !== undefined) ?? (fault && absenceCause(session, gap)));
      if (!cause) continue;
      const restsOnData = cause.kind === "api" || cause.kind === "method";
      return [{ cause, missing, fault, restsOnData, isCertain: !!fault && isCertain(session, cause, missing, gap) }];
    }
  }
  return [];
}

function diagnoseFault(session: Session, fault: Fault): Diagnosis[] {
  const refusal = session.refusals.get(fault);
  if (!refusal) return fault.culprit ? diagnoseNil(session, fault.culprit, fault) : [];
  const { kind, provider } = refusal;
  const name = decodeByteString(refusal.name);
  const user = session.stages[fault.moment.stage]?.path;
  const cause: Cause = provider ? { kind: "late-file", name, provider, user } : { kind, name };
  return [{ cause, missing: undefined, fault, isCertain: false, restsOnData: !provider }];
}

/** The causes of a login's errors, and of its uses of values that may not have been made yet. */
export function diagnose(session: Session): Diagnosis[] {
  const early = [...session.machine.reliedOn].filter(({ gaps }) => gaps.some(({ filled }) => filled));
  return [
    ...session.errors.flatMap((fault) => diagnoseFault(session, fault)),
    ...early.flatMap((missing) => diagnoseNil(session, missing, undefined)),
  ];
}
