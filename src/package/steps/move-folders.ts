import type { Move } from "../../project/pkgmeta/pkgmeta.js";
import { isWithin } from "../../tree/paths.js";
import type { FileTree, TreeFile } from "../../tree/tree.js";

/** Where a path from the release folder ends up. */
export function movedPath(path: string, moves: readonly Move[]): string {
  return moves.reduce(
    (current, { from, to }) => (isWithin(current, from) ? to + current.slice(from.length) : current),
    path,
  );
}

/** The folders that hold a folder's contents once the moves are done: itself, and wherever parts of it went. */
export function scatteredFolders(folder: string, moves: readonly Move[]): string[] {
  let places = [folder];
  for (const move of moves) {
    const partMoves = places.some((place) => isWithin(move.from, place));
    places = [...places.map((place) => movedPath(place, [move])), ...(partMoves ? [move.to] : [])];
  }
  return [...new Set(places)];
}

export interface MoveOptions {
  /** Merge into a destination that exists, instead of replacing it. */
  readonly keepsDestinations: boolean;
  /** A licence file in the package folder that each destination gets a copy of. */
  readonly license: { readonly packageName: string; readonly path: string } | undefined;
}

/** Runs the moves in order; each sees the result of those before it. */
export function moveFolders(
  tree: FileTree,
  moves: readonly Move[],
  { keepsDestinations, license }: MoveOptions,
): Map<string, TreeFile> {
  const result = new Map(tree);
  for (const move of moves.filter(({ from, to }) => from !== to)) {
    const { from, to } = move;
    const replacesDestination = !keepsDestinations && !isWithin(from, to);
    const moving: [string, TreeFile][] = [];
    for (const [path, file] of result) {
      const isMoving = path.length > from.length && isWithin(path, from);
      if (isMoving) moving.push([movedPath(path, [move]), file]);
      if (isMoving || (replacesDestination && isWithin(path, to))) result.delete(path);
    }
    for (const [path, file] of moving) result.set(path, file);
    const licenseFile = license && moving.length > 0 ? result.get(`${license.packageName}/${license.path}`) : undefined;
    if (licenseFile && !result.has(`${to}/${license?.path}`)) result.set(`${to}/${license?.path}`, licenseFile);
  }
  return result;
}
