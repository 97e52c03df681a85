export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** Remembers a function's result for each argument. */
export function remembering<Key, Result>(compute: (key: Key) => Result): (key: Key) => Result {
  const results = new Map<Key, Result>();
  return (key) => {
    if (!results.has(key)) results.set(key, compute(key));
    return results.get(key) as Result;
  };
}

/** Puts work off until its result is first asked for. */
export function lazily<Result>(compute: () => Result): () => Result {
  let done: { result: Result } | undefined;
  return () => {
    done ??= { result: compute() };
    return done.result;
  };
}
