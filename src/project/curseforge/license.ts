import { InputError } from "../../errors.js";
import { isErrorPage } from "../../net/reply.js";
import { fromByteString, toByteString } from "../../tree/text.js";
import type { Environment } from "../secrets/environment.js";

/** The licence chosen for a CurseForge project. Only WowAce serves it, as a fragment of HTML. */
export async function fetchLicense(projectId: string, environment: Environment): Promise<Buffer> {
  const { HttpClient } = await import("../../net/http.js");
  const client = new HttpClient(environment.http);
  const url = `${environment.urls.wowace}/project/${encodeURIComponent(projectId)}/license`;
  const fix = "Commit the licence file, so that nothing need be fetched.";
  const response = await client.send({ url });
  if (response.status !== 200 || isErrorPage(response.body)) throw client.refusal(response, fix);
  const fragment = toByteString(response.body).split("\n");
  const end = fragment.findLastIndex((line) => line !== "") + 1;
  // Four lines open the wrapper and two close it.
  const text = fragment.slice(0, end).slice(4, -2).join("\n");
  if (text.trim() === "") throw new InputError(`${url} holds no licence text`, { fix });
  return fromByteString(`${text.replace(/^[ \t]+/, "")}\n`);
}
