import { basename } from "node:path";
import { type InitOptions, type InitPlan, planInit } from "../../init/plan.js";
import { writeFilesAtomically } from "../../tree/atomic-write.js";
import { displayPath, print, printAdvice, warn } from "../output.js";

function nextSteps({ root, files, hasRepository, workflows, lacksAction }: InitPlan): string[] {
  const created = [...files.keys()].map((path) => basename(path));
  const toc = created.find((name) => name.endsWith(".toc"));
  const isWorkflow = (name: string): boolean => name.endsWith(".yml");
  const firstBuild = [
    root !== process.cwd() && `Go to the folder ${displayPath(root)}`,
    toc && `Fill in ${toc}: its Notes, and the project's id at each site that you upload to`,
    "See what would fail to load: addonsmith check",
    `${hasRepository ? "Commit the new files" : "Run git init, commit"}, and tag a version`,
    "Build the zip, and upload nothing: addonsmith -d",
  ];
  const steps = [
    ...(created.every(isWorkflow) ? [] : firstBuild),
    lacksAction &&
      `To ${workflows.join(" and ")} on GitHub, add workflows: addonsmith init --action OWNER/REPOSITORY@TAG`,
    !lacksAction && workflows.includes("check") && "Push the check's workflow: it runs on each push and pull request",
    !lacksAction &&
      workflows.includes("release") &&
      "To release, add the secrets CF_API_KEY, WOWI_API_TOKEN and WAGO_API_TOKEN on GitHub; then push a tag such as v1.0",
  ];
  return steps.filter((step) => typeof step === "string");
}

export async function runInit(
  folder: string,
  flags: Omit<InitOptions, "onWarning"> & { dryRun?: boolean },
): Promise<void> {
  const plan = await planInit(folder, { ...flags, onWarning: warn });
  if (!flags.dryRun) writeFilesAtomically(plan.files);
  for (const path of plan.files.keys()) print(`${flags.dryRun ? "Would create" : "Created"} ${displayPath(path)}`);
  if (plan.files.size === 0)
    print(`The addon lacks nothing${plan.lacksAction ? ` but a workflow to ${plan.workflows.join(" and ")} it` : ""}.`);
  if (flags.dryRun) return;
  const steps = nextSteps(plan);
  if (steps.length > 0) printAdvice(["\nNext:", ...steps.map((step, index) => `  ${index + 1}. ${step}`)].join("\n"));
}
