/** Gives `work` what the tests' helpers need of a test's context, and undoes all that they started when it ends. */
export async function withCleanUp<T>(work: (context) => Promise<T>): Promise<T> {
  const cleanups: (() => unknown)[] = [];
  try {
    return await work({
      onTestFinished: (cleanup: () => unknown) => cleanups.push(cleanup),
      skip(reason: string): never {
        throw new Error(reason);
      },
    });
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}
