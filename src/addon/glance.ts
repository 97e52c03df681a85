import { isUtf8 } from "node:buffer";
import { detectWideEncoding } from "../tree/text.js";
import { perFile } from "../tree/tree.js";

/** What one pass over a file's bytes tells, so that most files need not be read again for each question. */
export const glanceAt = perFile((file) => {
  const bytes = file.readLines();
  return {
    wideEncoding: detectWideEncoding(bytes),
    isUtf8: isUtf8(bytes),
    hasAtSign: bytes.includes("@"),
    hasBackslash: bytes.includes("\\"),
    mayUseLibraries: ["LibStub", "AceLibrary", "Rock"].some((registry) => bytes.includes(registry)),
  };
});
