import type { Finding } from "../../check/finding.js";
import { collectingWarnings } from "../../package/options.js";
import type { Changes } from "../../watch/installation.js";
import { type WatchOptions, watchAddon } from "../../watch/watch.js";
import { showFindings, tally } from "../findings.js";
import { describeLogin } from "../login.js";
import { count, note, noteColors, print, reportError, reportProgress, warn } from "../output.js";

function describeChanges({ written, removed }: Changes): string {
  const listed = (verb: string, paths: readonly string[]): string[] =>
    paths.length === 0 ? [] : [`${verb} ${paths.length === 1 ? paths[0] : count(paths.length, "file")}`];
  return [...listed("wrote", written), ...listed("removed", removed)].join(", ");
}

/** Without the line, so that typing above a fault does not make it news. */
const identityOf = ({ code, file, message }: Finding): string => [code, file, message].join("\n");

export async function runWatch(flags: WatchOptions): Promise<void> {
  let known: Set<string> | undefined;
  for await (const event of watchAddon(collectingWarnings({ ...flags, onProgress: reportProgress, onWarning: warn }))) {
    if (event.kind === "failed") reportError(event.error);
    else if (event.kind === "installed") {
      const changes = describeChanges(event) || (known ? "" : "up to date");
      if (changes) print(`${new Date().toTimeString().slice(0, 8)} ${changes} (${Math.round(event.milliseconds)} ms)`);
    } else {
      const { findings, root, login } = event;
      const arisen = findings.filter((finding) => !known?.has(identityOf(finding)));
      const current = new Set(findings.map(identityOf));
      showFindings(arisen, root, "diagnostics");
      if (!known) describeLogin(login, root).forEach(note);
      if (arisen.length > 0 || current.size !== known?.size)
        note(findings.length === 0 ? noteColors.green("No problems") : tally(findings));
      if (!known) note("Watching for changes. Press Ctrl+C to stop.");
      known = current;
    }
  }
}
