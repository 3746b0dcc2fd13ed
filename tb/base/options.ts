// A misspelt option is ignored, and with it the check that it should have turned on.

/** Every option's name, so that the compiler keeps the list complete. */
export type OptionNames<Options> = Readonly<Record<keyof Options, true>>;

/** Insertions, deletions and replacements that turn `from` into `to`. */
function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (const letter of from) {
    const above = row;
    row = [above[0] + 1];
    for (let at = 0; at < to.length; at++) {
      row.push(Math.min(row[at] + 1, above[at + 1] + 1, above[at] + (letter === to[at] ? 0 : 1)));
    }
  }
  return row[to.length];
}

/** The name that `given` is most like, if it is like any. Case does not count. */
export function nearestName(given: string, names: readonly string[]): string | undefined {
  const text = given.toLowerCase();
  const alike = names.flatMap((name) => {
    const other = name.toLowerCase();
    const distance = editDistance(text, other);
    const isPart = text.length > 2 && (other.includes(text) || text.includes(other));
    return isPart || distance <= Math.max(text.length, other.length) / 2 ? { name, distance } : [];
  });
  return alike.sort((a, b) => a.distance - b.distance)[0]?.name;
}

/** One warning for each option that `owner`, such as "simulate", does not have. */
export function unknownOptions(
  owner: string,
  options: object,
  known: Readonly<Record<string, true>>,
): string[] {
  return Object.keys(options)
    .filter((name) => !Object.hasOwn(known, name))
    .map((name) => {
      const names = Object.keys(known);
      const nearest = nearestName(name, names);
      const hint = nearest ? `did you mean "${nearest}"?` : `it has ${names.sort().join(', ')}`;
      return `${owner} has no option "${name}", and ignores it; ${hint}`;
    });
}
