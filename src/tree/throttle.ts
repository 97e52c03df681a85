// Deep enough that other threads stay busy while the main one is, and shallow enough to bound memory.
const MOST_BYTES_AT_ONCE = 24 * 2 ** 20;
/** A job holds its input as it was read, as it was processed, and as the other thread has it. */
const COPIES = 3;

/** Starts jobs in order, holding them back while too much is under way. */
export class Throttle {
  private waiting: (() => void)[] = [];
  private next = 0;
  private bytesRunning = 0;

  /** `overhead` is the memory that a job takes beside its input. */
  constructor(private readonly overhead: number) {}

  /** A failure is reported to whoever awaits the result, which may be much later or never. */
  run<T>(size: number, job: () => Promise<T>): Promise<T> {
    const result = new Promise<T>((resolve) =>
      this.waiting.push(() => resolve(this.count(COPIES * size + this.overhead, job))),
    );
    result.catch(() => {});
    this.startWaiting();
    return result;
  }

  /** Drops the jobs that have not started. */
  abandon(): void {
    [this.waiting, this.next] = [[], 0];
  }

  private startWaiting(): void {
    while (this.next < this.waiting.length && this.bytesRunning < MOST_BYTES_AT_ONCE) this.waiting[this.next++]?.();
    if (this.next === this.waiting.length) this.abandon();
  }

  private async count<T>(bytes: number, job: () => Promise<T>): Promise<T> {
    this.bytesRunning += bytes;
    try {
      // Not in this turn, so that a job which fails at once does not start the next one from inside this call.
      return await Promise.resolve().then(job);
    } finally {
      this.bytesRunning -= bytes;
      this.startWaiting();
    }
  }
}
