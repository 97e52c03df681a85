import { homedir } from "node:os";
import { join, resolve } from "node:path";

export function userCacheFolder(): string {
  const { ADDONSMITH_CACHE, LOCALAPPDATA, XDG_CACHE_HOME } = process.env;
  if (ADDONSMITH_CACHE) return resolve(ADDONSMITH_CACHE);
  if (process.platform === "win32") return join(LOCALAPPDATA || join(homedir(), "AppData/Local"), "addonsmith/Cache");
  if (process.platform === "darwin") return join(homedir(), "Library/Caches/addonsmith");
  return resolve(XDG_CACHE_HOME || join(homedir(), ".cache"), "addonsmith");
}
