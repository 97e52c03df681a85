import { isAbsolute, join } from "node:path";
import { loadGameData } from "../game-data/names.js";
import type { LoginCoverage, LoginStop } from "../trial/coverage.js";
import { count, displayPath, withCommas } from "./output.js";

function firstFew(items: readonly string[], most: number): string {
  return `${items.slice(0, most).join(", ")}${items.length > most ? ` and ${items.length - most} more` : ""}`;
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
    ...(dependencies.length > 0 ? [firstFew(dependencies, 3)] : []),
    ...(absent.length > 0 ? [`${count(absent.length, "file")} not in the package`] : []),
    ...(others.length > 0 ? [`${count(others.length, "file")} too large or broken to run`] : []),
  ];
}

function describeStops(stops: readonly LoginStop[], root: string | undefined): string[] {
  const described = (isLater: boolean): string[] => [
    ...new Set(
      stops.filter(({ reason }) => (reason === "later-error") === isLater).map((stop) => describeStop(stop, root)),
    ),
  ];
  const [unexplained, later] = [described(false), described(true)];
  return [
    ...(unexplained.length > 0 ? [`  Stopped by what may be a gap in the trial: ${firstFew(unexplained, 1)}`] : []),
    ...(later.length > 0
      ? [`  ${count(later.length, "more error")} came after those reported, and may go with them`]
      : []),
  ];
}

function describeFurther(heading: string, logins: readonly string[]): string[] {
  const names = [...new Set(logins)].map((login) => (login === "second" ? "a second login" : login));
  return names.length > 0 ? [`  ${heading}: ${names.join(", ")}`] : [];
}

/** How much of the trial login ran, and what stopped the rest. `root` is as for findings. */
export function describeLogin(coverage: readonly LoginCoverage[], root: string | undefined): string[] {
  const sum = (key: "files" | "filesFinished" | "instructions" | "guessedInstructions"): number =>
    coverage.reduce((all, client) => all + client[key], 0);
  if (sum("files") === 0) return [];
  const guessed = Math.round((100 * sum("guessedInstructions")) / (sum("instructions") || 1));
  const ran = `${withCommas(sum("filesFinished"))} of ${count(sum("files"), "file")} ran to the end`;
  const clients = coverage.length > 1 ? ` on ${coverage.length} clients` : "";
  const unseen = describeUnseen(coverage);
  return [
    `Trial login: ${ran}${clients}; ${guessed}% of the run was guessed`,
    ...describeStops(
      coverage.flatMap(({ stops }) => stops),
      root,
    ),
    ...describeFurther(
      "Also tried",
      coverage.flatMap(({ alsoTried }) => alsoTried),
    ),
    ...describeFurther(
      "Too long to try in full",
      coverage.flatMap(({ notTried }) => notTried),
    ),
    ...(unseen.length > 0 ? [`  Not seen: ${unseen.join("; ")}`] : []),
    ...(loadGameData() ? [] : [`  To check the game's own names too, run "addonsmith game-data" once.`]),
  ];
}
