import type { Subject } from "../subject.js";
import { checkApis } from "./apis.js";
import { loadClients } from "./loaded.js";
import { checkLocaleKeys } from "./locale-keys.js";
import { checkMedia, MediaIndex } from "./media.js";
import { checkOwnNames } from "./own-names.js";
import { checkSavedSettings } from "./saved-settings.js";
import { checkXmlVocabulary } from "./xml-vocabulary.js";

/** Finds the faults that show without running anything, in whichever function they are. */
export async function checkPlainRules(subject: Subject): Promise<void> {
  const { findings, tree } = subject;
  const media = new MediaIndex(tree);
  for (const client of await loadClients(subject)) {
    checkLocaleKeys(client, findings);
    for (const addon of client.addons) {
      checkMedia(addon, media, subject);
      checkSavedSettings(addon, findings);
      checkOwnNames(addon, subject);
      checkXmlVocabulary(addon, findings);
      checkApis(addon, findings);
    }
  }
}
