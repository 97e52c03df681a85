import { ABOUT_DATA } from "../client/questions.js";
import { libraryLists, providerOf, REGISTRIES } from "../client/registries.js";
import type { Refusal, Session, Stage } from "../client/session.js";
import { expressionAt } from "../interpreter/operand-names.js";
import type { Gap } from "../interpreter/table.js";
import { trailOf } from "../interpreter/trail.js";
import { type Missing, typeOf, Unknown } from "../interpreter/values.js";
import { decodeByteString } from "../tree/text.js";
import type { Cause } from "./observation.js";

// The causes that lie outside the failing code: the order of loading, the libraries and the client.

export interface Blame {
  readonly cause: Cause;
  /** The look-up that gave nil. */
  readonly missing?: Missing;
  readonly gap?: Gap;
}

/** A name as the code writes it, such as `ns.L`. */
export function writtenName({ stages }: Session, { moment: { site, stage } }: Missing, { name }: Gap): string {
  const expression = site && !stages[stage]?.xml ? expressionAt(site) : undefined;
  return decodeByteString(expression?.endsWith(name) ? expression : name);
}

function lateCause(session: Session, missing: Missing, gap: Gap, hasFailed: boolean): Cause | undefined {
  const { stages } = session;
  const { filled } = gap;
  const user = stages[missing.moment.stage];
  const maker = filled && stages[filled.moment.stage];
  if (!filled || !maker || !user?.path || maker.path === user.path) return undefined;
  const name = writtenName(session, missing, gap);
  if (!maker.path) return hasFailed && maker.event ? { kind: "late-event", name, event: maker.event } : undefined;
  // A file that looks first, or sets a plain value, may only be adding to what the game or unseen code has.
  const isDefinition = !filled.askedFirst && /table|function/.test(typeOf(filled.value) ?? "");
  const isFromUnknownCall = filled.value instanceof Unknown && !filled.askedFirst;
  if (!hasFailed && !(maker.addon === user.addon && (isDefinition || isFromUnknownCall))) return undefined;
  return { kind: "late-file", name, provider: maker.path, user: user.path };
}

function libraryCause(session: Session, missing: Missing, { name, filled }: Gap): Cause | undefined {
  const { stages, installation } = session;
  if ((stages[missing.moment.stage]?.unseenBefore ?? 0) > 0) return undefined;
  const provider = filled ? stages[filled.moment.stage]?.path : providerOf(installation, name);
  // It was loaded in time, and something else kept it from registering.
  const isEarlier = stages.slice(0, missing.moment.stage + 1).some(({ path }) => path && path === provider);
  return isEarlier || (filled && !provider) ? undefined : { kind: "library", name: decodeByteString(name), provider };
}

function absenceCause({ prefixes, questions }: Session, gap: Gap): Cause | undefined {
  const prefix = prefixes.get(gap.table);
  if (prefix === undefined) return undefined;
  const name = prefix + gap.name;
  if (!prefix.endsWith(":"))
    return questions.ask(ABOUT_DATA.global, name) === "absent" ? { kind: "api", name } : undefined;
  const isAbsent = questions.ask(ABOUT_DATA.method, name) === "absent";
  return isAbsent ? { kind: "method", name: gap.name, widget: prefix.slice(0, -1) } : undefined;
}

export function isLibraryLookUp(session: Session, { table, name }: Gap): boolean {
  return (table === session.machine.globals && REGISTRIES.includes(name)) || libraryLists(session).includes(table);
}

/** The first look-up with such a cause is the one to blame. Without `hasFailed`, the value only may have been nil. */
export function outerCause(session: Session, culprit: Missing, hasFailed: boolean): Blame | undefined {
  for (const missing of trailOf(culprit).reverse()) {
    for (const gap of missing.gaps) {
      const cause = isLibraryLookUp(session, gap)
        ? hasFailed && libraryCause(session, missing, gap)
        : (lateCause(session, missing, gap, hasFailed) ?? (hasFailed && absenceCause(session, gap)));
      if (cause) return { cause, missing, gap };
    }
  }
  return undefined;
}

export function refusalCause({ kind, name: given, provider }: Refusal, stage: Stage | undefined): Blame {
  const name = decodeByteString(given);
  return { cause: provider ? { kind: "late-file", name, provider, user: stage?.path } : { kind, name } };
}
