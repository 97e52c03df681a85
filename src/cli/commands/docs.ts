import type { WikiAccount } from "../../docs/mediawiki.js";
import { updateFolder } from "../../docs/output-folder.js";
import { findTextLostInWiki, type Project, readProject } from "../../docs/project.js";
import { renderDocs, renderOnePage, renderWikiPages } from "../../docs/render.js";
import { InputError, UsageError } from "../../errors.js";
import { count, displayPath, note, print, warn } from "../output.js";
import type { VerifyFlags } from "./docs-verify.js";

export interface DocsFlags extends VerifyFlags {
  readonly name?: string;
  readonly all?: boolean;
  readonly sourceUrl?: string;
  readonly publish?: string;
  readonly force?: boolean;
}

function refuseIdleFlags({
  check,
  test,
  strict,
  json,
  setup,
  timeLimit,
  publish,
  format,
  name,
  output,
}: DocsFlags): void {
  if (strict && !check) throw new UsageError("--strict needs --check");
  if ((setup !== undefined || timeLimit !== undefined) && !test)
    throw new UsageError("--setup and --time-limit need --test");
  if (json && !check && !test)
    throw new UsageError("--json needs --check or --test", { fix: "For the model, use --format json." });
  if (publish !== undefined && format !== "wiki") throw new UsageError("--publish works only with --format wiki");
  if ([name, output, setup].some((value) => value?.trim() === ""))
    throw new UsageError("--name, --output and --setup cannot be empty");
}

async function writeFolder({ model }: Project, folder: string, { format, force }: DocsFlags): Promise<void> {
  const plan = await updateFolder(folder, format, renderDocs(model, format), { force });
  const functions = model.pages.reduce((sum, page) => sum + (page.kind === "module" ? page.functions.length : 0), 0);
  const removed = plan.obsolete.length > 0 ? `, ${plan.obsolete.length} removed` : "";
  const files = `${count(plan.changed.length, "file")} written${removed}`;
  print(`${count(functions, "function")} on ${count(model.pages.length, "page")} in ${displayPath(folder)} (${files})`);
}

async function publish({ model }: Project, account: WikiAccount, { force }: DocsFlags): Promise<void> {
  const { publishToWiki } = await import("../../docs/mediawiki.js");
  const totals = { created: 0, updated: 0, unchanged: 0 };
  await publishToWiki(renderWikiPages(model), account, {
    force,
    onRetry: note,
    onPage(title, outcome) {
      totals[outcome] += 1;
      if (outcome !== "unchanged") print(`${outcome} ${title}`);
    },
  });
  print(`${count(totals.created, "page")} created, ${totals.updated} updated, ${totals.unchanged} unchanged`);
}

export async function runDocs(paths: readonly string[], flags: DocsFlags): Promise<void> {
  refuseIdleFlags(flags);
  const account =
    flags.publish === undefined
      ? undefined
      : (await import("../../docs/mediawiki.js")).wikiAccount(flags.publish, process.env);
  // Wiki pages do not link to the source, so git need not be asked.
  const project = await readProject(paths, { ...flags, sourceUrl: flags.format !== "wiki" && flags.sourceUrl });
  for (const warning of project.warnings) warn(warning);
  if (flags.check || flags.test) return (await import("./docs-verify.js")).verifyDocs(project, flags);

  // A misnamed argument keeps its text on the page, so that is left to --check.
  for (const finding of project.findings) if (finding.code !== "unknown-argument") warn(finding);
  if (flags.format === "wiki") for (const finding of findTextLostInWiki(project)) warn(finding);
  if (project.model.pages.length === 0) {
    const fault = {
      file: paths.length === 1 ? paths[0] : undefined,
      message: "found nothing to document",
      fix: "Pages list a library's functions, methods (function Name:Method) and functions under a --- comment. --all lists the rest.",
    };
    // Going on would empty the folder of an earlier run.
    if (flags.output !== undefined || account) throw new InputError(fault.message, fault);
    warn(fault);
  }
  if (flags.output !== undefined) await writeFolder(project, flags.output, flags);
  if (account) await publish(project, account, flags);
  else if (flags.output === undefined) print(renderOnePage(project.model, flags.format).trimEnd());
}
