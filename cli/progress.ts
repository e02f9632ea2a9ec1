/** Work that ends sooner than this shows no progress. */
const QUIET_MS = 1000;

/** Shows on stderr how far long work has come: in place on a terminal, and as a line now and then in a log. */
export function createProgress(label: string): { show(done: number, total: number): void; clear(): void } {
  const { isTTY } = process.stderr;
  const interval = isTTY ? 200 : 5000;
  let due = performance.now() + QUIET_MS;
  return {
    show(done, total) {
      if (performance.now() < due) return;
      due = performance.now() + interval;
      const line = `${label}: frame ${done} of ${total} (${Math.floor((done * 100) / total)}%)`;
      process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
    },
    clear() {
      if (isTTY) process.stderr.write('\r\x1b[K');
    },
  };
}
