import { isAbsolute, join } from "node:path";
import type { LoginCoverage, LoginStop } from "../check/login/coverage.js";
import { loadGameData } from "../game-data/names.js";
import { count, displayPath } from "./output.js";

const MOST_NAMED = 3;

function firstFew(items: readonly string[], separator: string): string {
  const distinct = [...new Set(items)];
  const more = distinct.length > MOST_NAMED ? [`${distinct.length - MOST_NAMED} more`] : [];
  return [...distinct.slice(0, MOST_NAMED), ...more].join(separator);
}

function describeStop({ file, line, reason, message }: LoginStop, root: string | undefined): string {
  const path = file !== null && root !== undefined && !isAbsolute(file) ? displayPath(join(root, file)) : file;
  const place = path === null ? "a handler" : `${path}${line === null ? "" : `:${line}`}`;
  return `${place} (${message ?? `over the budget of ${reason}`})`;
}

function describeUnseen(coverage: readonly LoginCoverage[]): string[] {
  const unseen = coverage.flatMap((client) => client.unseen);
  const namesFor = (wanted: string): string[] => [
    ...new Set(unseen.filter(({ reason }) => reason === wanted).map(({ name }) => name)),
  ];
  const [dependencies, absent, others] = [namesFor("dependency"), namesFor("absent"), namesFor("not-followed")];
  return [
    ...(dependencies.length > 0 ? [firstFew(dependencies, ", ")] : []),
    ...(absent.length > 0 ? [`${count(absent.length, "file")} not in the package`] : []),
    ...(others.length > 0 ? [`${count(others.length, "file")} too large or broken to run`] : []),
  ];
}

/** How much of the trial login ran, and what stopped the rest. `root` is as for findings. */
export function describeLogin(coverage: readonly LoginCoverage[], root: string | undefined): string[] {
  const sum = (of: (client: LoginCoverage) => number): number => coverage.reduce((all, client) => all + of(client), 0);
  if (sum(({ files }) => files) === 0) return [];
  const guessed = Math.round((100 * sum((c) => c.guessedInstructions)) / (sum((c) => c.instructions) || 1));
  const clients = coverage.length > 1 ? ` over ${coverage.length} clients` : "";
  const allStops = coverage.flatMap((client) => client.stops);
  const stops = allStops.filter(({ reason }) => reason !== "later-error").map((stop) => describeStop(stop, root));
  const later = allStops.length - stops.length;
  const unseen = describeUnseen(coverage);
  const ran = `${sum((c) => c.filesFinished)} of ${count(
    sum((c) => c.files),
    "file",
  )} ran to the end${clients}`;
  return [
    `Trial login: ${ran}; ${guessed}% of the run was guessed`,
    ...(stops.length > 0 ? [`  Stopped, with no known cause: ${firstFew(stops, "; ")}`] : []),
    ...(later > 0 ? [`  ${count(later, "more error")} came after those reported, and may go with them`] : []),
    ...(unseen.length > 0 ? [`  Not seen: ${unseen.join("; ")}`] : []),
    ...(loadGameData() ? [] : ['  To check the game\'s own names too, run "addonsmith game-data" once.']),
  ];
}
