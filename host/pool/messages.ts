// What a pool and its processes say to each other.

export type ToWorker<Job> =
  { kind: 'job'; job: Job; milliseconds: number } | { kind: 'abort' } | { kind: 'answer'; id: number; answer: unknown };

/** In the middle of a job, for what only the pool's process can do. */
export interface Question {
  kind: 'question';
  id: number;
  question: unknown;
}

export type FromWorker = { kind: 'done'; result: unknown } | { kind: 'failed'; message: string };
