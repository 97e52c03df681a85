import { spawn, spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { errorCode, InputError } from "../../errors.js";
import { isSecretVariable } from "../secrets/environment.js";
import type { VcsKind } from "../vcs/checkout.js";
import { findProgram, programFolders } from "./find-program.js";

export interface RunOptions {
  readonly cwd: string;
  readonly input?: string;
  readonly timeLimitMs?: number;
}

const INSTALL: Readonly<Record<VcsKind, string>> = {
  git: "Install Git (apt install git, brew install git or winget install Git.Git).",
  svn: "Install Subversion (apt install subversion, brew install subversion or winget install Slik.Subversion).",
  hg: "Install Mercurial (apt install mercurial, brew install mercurial or winget install Mercurial.Mercurial).",
};

const STANDING_ARGUMENTS: Readonly<Record<VcsKind, readonly string[]>> = {
  git: ["-c", "protocol.ext.allow=never", "-c", "log.showSignature=false", "-c", "log.follow=false"],
  svn: ["--non-interactive"],
  hg: ["--noninteractive", "--encoding=utf-8"],
};

const STANDING_ENVIRONMENT = {
  // Nothing may wait for an answer. The last two make ssh's questions fail, whichever client starts it.
  GIT_TERMINAL_PROMPT: "0",
  GCM_INTERACTIVE: "never",
  SSH_ASKPASS: "false",
  SSH_ASKPASS_REQUIRE: "force",
  // Output is parsed, and faults are told apart by their English wording.
  HGPLAIN: "1",
  LANGUAGE: "en",
  GIT_FLUSH: "0",
  // On Windows, keeps the programs that a client starts in turn, such as ssh, from being sought in a clone.
  NoDefaultCurrentDirectoryInExePath: "1",
  // A git hook sets these, and they would point every command at the hook's repository.
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_COMMON_DIR: undefined,
  GIT_OBJECT_DIRECTORY: undefined,
};

/** Removes user names, passwords and query strings from every URL in the text. */
export function withoutCredentials(text: string): string {
  return text.replace(/(:\/\/)[^\s/]*@/g, "$1").replace(/(:\/\/[^\s?]*)\?[^\s'"]*/g, "$1");
}

/** A client ran and failed. */
export class ClientError extends InputError {
  /** Null if it was stopped. */
  readonly status: number | null;

  constructor(client: VcsKind, status: number | null, stderr: string) {
    const lines = withoutCredentials(stderr)
      .split(/[\r\n]+/)
      .filter((line) => !/^(hint: |warning: |\s*$)/.test(line))
      .map((line) => line.replace(/^(fatal|error|abort|svn): /, "").trim());
    super(`${client}: ${[...new Set(lines)].slice(0, 6).join(" ") || `ended with status ${status}`}`);
    this.status = status;
  }
}

function environmentFor(client: VcsKind): NodeJS.ProcessEnv {
  const env: NodeJS.ProcessEnv = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !isSecretVariable(name))),
    ...STANDING_ENVIRONMENT,
    PATH: programFolders().join(delimiter),
  };
  // In the C locale, svn refuses any file name that is not ASCII.
  if (client === "svn" && !/utf-?8/i.test(env.LC_ALL || env.LC_CTYPE || env.LANG || "")) {
    env.LC_ALL = process.platform === "darwin" ? "en_US.UTF-8" : "C.UTF-8";
  }
  return env;
}

function programOf(client: VcsKind): string {
  const path = findProgram(client);
  if (path === undefined) throw new InputError(`${client} is not installed`, { fix: INSTALL[client] });
  return path;
}

function failureToStart(client: VcsKind, error: Error): InputError {
  return new InputError(`${client} could not be run (${errorCode(error) ?? error.message})`);
}

/** Runs git, svn or hg, with no shell, no prompts and no tokens, and returns its output. */
export function run(client: VcsKind, args: readonly string[], options: RunOptions): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const { cwd, input, timeLimitMs } = options;
    const env = environmentFor(client);
    const child = spawn(programOf(client), [...STANDING_ARGUMENTS[client], ...args], { cwd, env, windowsHide: true });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    const giveUp = (): void => {
      child.kill();
      // Its own children may outlive it and hold the pipes open.
      child.stdout.destroy();
      child.stderr.destroy();
      reject(new InputError(`${client} did not finish within ${(timeLimitMs ?? 0) / 1000} seconds`));
    };
    const timer = timeLimitMs === undefined ? undefined : setTimeout(giveUp, timeLimitMs);
    child.on("error", (error) => reject(failureToStart(client, error)));
    child.on("close", (status) => {
      clearTimeout(timer);
      if (status === 0) resolve(Buffer.concat(stdout));
      else reject(new ClientError(client, status, Buffer.concat(stderr).toString()));
    });
    child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
    // A client that stops reading has failed, and its status says why.
    child.stdin.on("error", () => {}).end(input);
  });
}

export async function runForText(client: VcsKind, args: readonly string[], options: RunOptions): Promise<string> {
  return (await run(client, args, options)).toString();
}

export function runForTextSync(client: VcsKind, args: readonly string[], cwd: string): string {
  const options = { cwd, env: environmentFor(client), windowsHide: true, maxBuffer: Number.POSITIVE_INFINITY };
  const result = spawnSync(programOf(client), [...STANDING_ARGUMENTS[client], ...args], options);
  if (result.error) throw failureToStart(client, result.error);
  if (result.status !== 0) throw new ClientError(client, result.status, result.stderr.toString());
  return result.stdout.toString();
}

/** The non-empty records of a client's output. */
export function recordsOf(output: string, separator: "\0" | "\n"): string[] {
  return output.split(separator).filter((record) => record !== "");
}
