import { perFile } from "../tree/tree.js";

/** The keywords that a build replaces with a value. */
export const VALUE_KEYWORD =
  /@((?:project|file)-(?:revision|hash|abbreviated-hash|author|date-iso|date-integer|timestamp)|project-version|build-(?:date|date-iso|date-integer|timestamp))@/g;

/** Whether a `@localization@` keyword is still there, so that a release will have code in its place. */
export const awaitsPhrases = perFile((file) => file.readLines().includes("@localization("));
