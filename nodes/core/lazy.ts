/** Defers a large library or table to its first use: `lazy(() => require("luxon") as typeof import("luxon"))`. */
export function lazy<T>(load: () => T): () => T {
  let loaded: { value: T } | undefined;
  return () => (loaded ??= { value: load() }).value;
}
