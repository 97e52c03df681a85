/** Where a repository is hosted. Holds no user name or password. */
export interface Remote {
  /** In lower case, without a port. */
  readonly host: string;
  /** `OWNER/NAME`. */
  readonly repository: string;
}

const AS_URL = /^(?:https?|git|ssh|git\+ssh|ssh\+git):\/\/(?:[^/]*@)?([\w.-]+)(?::\d*)?\/(.+)$/i;
const AS_SCP = /^(?:[^/:]*@)?([\w.-]{2,}):\/?([^/].*)$/;

/** Reads any of git's spellings of `HOST/OWNER/NAME`. */
export function parseRemote(url: string): Remote | undefined {
  const [, host, path = ""] = AS_URL.exec(url) ?? AS_SCP.exec(url) ?? [];
  const repository = /^([\w.-]+\/[\w.-]+?)(?:\.git)?\/?$/.exec(path)?.[1];
  if (host === undefined || repository === undefined) return undefined;
  return { host: host.toLowerCase().replace(/^(www|ssh)\.(?=github\.com$)/, ""), repository };
}

/** `OWNER/NAME`, if the remote is on github.com. */
export function githubRepositoryOf(remote: Remote | undefined): string | undefined {
  return remote?.host === "github.com" ? remote.repository : undefined;
}
