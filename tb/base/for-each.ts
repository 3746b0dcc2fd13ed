/** Works through the items in order, `jobs` at a time. */
export async function forEach<T>(
  items: Iterable<T>,
  jobs: number,
  work: (item: T) => Promise<void>,
) {
  const queue = [...items].values();
  const worker = async (): Promise<void> => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: jobs }, worker));
}
