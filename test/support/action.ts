import { execFile } from "node:child_process";
import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { projectRoot } from "./cli.js";
import { scratch } from "./scratch.js";

const action = parse(readFileSync(join(projectRoot, "action.yml"), "utf8"));
const TAG_PUSH = { GITHUB_EVENT_NAME: "push", GITHUB_REF: "refs/tags/v1.0", GITHUB_REF_NAME: "v1.0" };

/** Dependencies come from the cache that `npm ci` filled. */
export const OFFLINE = { npm_config_offline: "true" };

const evaluated = (text, context) => String(text).replace(/\$\{\{ (\S+) \}\}/g, (_, name) => context[name] ?? "");

/** A map's values, with each `${{ name }}` filled in. */
export function allEvaluated(map = {}, context = {}) {
  return Object.fromEntries(Object.entries(map).map(([name, text]) => [name, evaluated(text, context)]));
}

/** The project as a checkout of main has it: no dist/, and no node_modules. */
export function projectCopy() {
  const folder = scratch();
  for (const name of readdirSync(projectRoot).filter((entry) => !/^(node_modules|dist|\.git)$|\.tgz$/.test(entry))) {
    cpSync(join(projectRoot, name), join(folder, name), { recursive: true });
  }
  return folder;
}

/** Knows conditions of the form `a == 'x' && b != 'y'`. */
function holds(condition, context) {
  return condition.split(" && ").every((term) => {
    const [, name, operator, value] = /^(\S+) ([=!])= '(.*)'$/.exec(term);
    return ((context[name] ?? "") === value) === (operator === "=");
  });
}

/** Does what actions/cache/restore and actions/cache/save document, for one file. `cache` maps keys to bytes. */
function runCacheStep({ uses, id, with: inputs }, context, cache) {
  const { path, key, "restore-keys": prefix } = allEvaluated(inputs, context);
  if (uses.startsWith("actions/cache/save@")) return cache.set(key, readFileSync(path));
  if (!uses.startsWith("actions/cache/restore@")) throw new Error(`unknown action ${uses}`);
  const found = cache.get(key) ?? [...cache].findLast(([other]) => other.startsWith(prefix))?.[1];
  if (found) writeFileSync(path, found);
  context[`steps.${id}.outputs.cache-hit`] = found ? String(cache.has(key)) : "";
}

/** Runs the steps of the action in `actionPath` the way that GitHub documents for `shell: bash`. */
export async function runAction(actionPath, workspace, { inputs = {}, variables = {}, cache = new Map() } = {}) {
  const given = Object.entries(action.inputs).map(([name, input]) => [`inputs.${name}`, inputs[name] ?? input.default]);
  const context = { ...Object.fromEntries(given), "runner.temp": scratch() };
  const result = { status: 0, log: "", summary: "" };
  for (const step of action.runs.steps) {
    if (step.if && !holds(step.if, context)) continue;
    if (step.uses) {
      runCacheStep(step, context, cache);
      continue;
    }
    const files = scratch({ script: evaluated(step.run, context), output: "", summary: "" });
    const env = {
      ...process.env,
      CI: "true",
      GITHUB_ACTIONS: "true",
      GITHUB_ACTION_PATH: actionPath,
      GITHUB_OUTPUT: join(files, "output"),
      GITHUB_STEP_SUMMARY: join(files, "summary"),
      RUNNER_TEMP: context["runner.temp"],
      ...OFFLINE,
      ...TAG_PUSH,
      ...variables,
      ...allEvaluated(step.env, context),
    };
    const shellArguments = ["--noprofile", "--norc", "-eo", "pipefail", join(files, "script")];
    result.status = await new Promise((resolve) =>
      execFile(step.shell, shellArguments, { cwd: workspace, env }, (error, stdout, stderr) => {
        result.log += stdout + stderr;
        resolve(error?.code ?? 0);
      }),
    );
    for (const [, name, value] of readFileSync(env.GITHUB_OUTPUT, "utf8").matchAll(/^([\w-]+)=(.*)$/gm)) {
      context[`steps.${step.id}.outputs.${name}`] = value;
    }
    result.summary += readFileSync(env.GITHUB_STEP_SUMMARY, "utf8");
    if (result.status !== 0) break;
  }
  const outputs = Object.entries(action.outputs).map(([name, { value }]) => [name, evaluated(value, context)]);
  return { ...result, outputs: Object.fromEntries(outputs) };
}
