import { join } from "node:path";
import type { Warning } from "../errors.js";
import type { Release } from "./release.js";

/** A sign that a release is not the one that its author means. */
export interface Doubt extends Warning {
  readonly code: "uncommitted-edits" | "externals-skipped" | "token-missing" | "notes-missing";
}

const NAMES_SHOWN = 20;

function listOf(names: readonly string[]): string {
  const more = names.length - NAMES_SHOWN;
  return names.slice(0, NAMES_SHOWN).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

export function isDoubt(warning: Warning): warning is Doubt {
  return "code" in warning;
}

export function uncommittedEdits(tag: string, paths: readonly string[]): Doubt {
  return {
    code: "uncommitted-edits",
    message: `the build is called ${tag}, but holds uncommitted edits to ${listOf(paths)}`,
    fix: "Commit them and tag again, or set them aside. For a test build, pass --project-version.",
  };
}

export function externalsSkipped(folders: readonly string[]): Doubt {
  return {
    code: "externals-skipped",
    message: `the zip would be uploaded without its externals: ${listOf(folders)}`,
    fix: "Build without -e. For a zip that is meant to lack them, use -s.",
  };
}

export function tokenMissing(site: string, variable: string, flag: string): Doubt {
  return {
    code: "token-missing",
    message: `${site} has a project id but no token, so it gets no upload`,
    fix: `Set ${variable}, or build with ${flag} 0 to leave the site out. To upload nowhere, pass -d.`,
  };
}

export function notesMissing({ notesMissingFrom, version, tag, commit }: Release, root: string): Doubt | undefined {
  if (notesMissingFrom === undefined) return undefined;
  const heading = tag === undefined && commit !== undefined ? `"Unreleased" or "${version}"` : `"${version}"`;
  return {
    code: "notes-missing",
    file: join(root, notesMissingFrom),
    message: `there are no notes for ${version}, so it cannot be uploaded`,
    fix: `"addonsmith.changelog: current" sends only this version's section. Write one under the heading ${heading}, and build again.`,
  };
}
