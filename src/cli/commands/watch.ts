import { collectingWarnings } from "../../package/options.js";
import type { Changes } from "../../watch/installation.js";
import { type WatchOptions, watchAddon } from "../../watch/watch.js";
import { News, showFindings, tally } from "../findings.js";
import { describeLogin } from "../login.js";
import {
  count,
  note,
  noteColors,
  noteProblem,
  print,
  reportError,
  reportProgress,
  timeOfDay,
  warn,
} from "../output.js";

function describeChanges({ written, removed }: Changes): string {
  const listed = (verb: string, paths: readonly string[]): string[] =>
    paths.length === 0 ? [] : [`${verb} ${paths.length === 1 ? paths[0] : count(paths.length, "file")}`];
  return [...listed("wrote", written), ...listed("removed", removed)].join(", ");
}

export async function runWatch(flags: WatchOptions): Promise<void> {
  const news = new News();
  let lastTotal: number | undefined;
  for await (const event of watchAddon(collectingWarnings({ ...flags, onProgress: reportProgress, onWarning: warn }))) {
    const isFirst = lastTotal === undefined;
    if (event.kind === "failed") reportError(event.error);
    else if (event.kind === "installed") {
      const changes = describeChanges(event) || (isFirst ? "up to date" : "");
      const client = event.client ? `${event.client}: ` : "";
      if (changes) print(`${timeOfDay()} ${client}${changes} (${Math.round(event.milliseconds)} ms)`);
    } else {
      const { findings, root, login } = event;
      const arisen = news.among(findings);
      showFindings(arisen, root, "diagnostics");
      if (isFirst) describeLogin(login, root).forEach(note);
      if (arisen.length > 0 || findings.length !== lastTotal)
        noteProblem(findings.length === 0 ? noteColors.green("No problems") : tally(findings));
      if (isFirst) note("Watching for changes. Press Ctrl+C to stop.");
      lastTotal = findings.length;
    }
  }
}
