// What a pool and its processes say to each other.

export type ToWorker<Job> = { kind: 'job'; job: Job; milliseconds: number } | { kind: 'abort' };

export type FromWorker = { kind: 'done'; result: unknown } | { kind: 'failed'; message: string };
