// Each tick is asked for after the last was handled, so that ticks never pile up behind a busy page.
const WORKER_SOURCE = 'onmessage = (event) => setTimeout(() => postMessage(0), event.data);';

/**
 * Calls `tick` about every `intervalMs`, also in a hidden tab, whose own timers run once a second at best.
 * Where workers are forbidden, it falls back to those timers. Returns the function that stops it.
 */
export function startWorkerClock(intervalMs: number, tick: () => void): () => void {
  const url = URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  let worker: Worker | undefined;
  let timer: ReturnType<typeof setInterval> | undefined;
  const fallBack = (): void => {
    timer ??= setInterval(tick, intervalMs);
  };
  try {
    worker = new Worker(url);
    worker.onerror = fallBack;
    worker.onmessage = (): void => {
      worker?.postMessage(intervalMs);
      tick();
    };
    worker.postMessage(intervalMs);
  } catch {
    fallBack();
  }
  return () => {
    if (worker) worker.onerror = worker.onmessage = null;
    worker?.terminate();
    clearInterval(timer);
    URL.revokeObjectURL(url);
  };
}
