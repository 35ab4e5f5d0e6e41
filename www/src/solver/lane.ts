// One worker, in which the newest request wins.

import { signal } from "@preact/signals";
import type { Message } from "korrelat";
import { pageMessage } from "../strings/index.ts";
import type { Arguments, JobName, Outcome, Reply, Request, Stop, StreamArguments } from "./jobs.ts";
import { compiledFilesModule, compiledModule, loadFilesModule } from "./module.ts";
import SolverWorker from "./worker.ts?worker&inline";

export type Answer<Value> = { value: Value; errors?: undefined } | { value?: undefined; errors: Message[] };

interface Job {
  request: Request;
  settle: (answer: Answer<unknown> | undefined) => void;
  onPart?: (part: Stop) => void;
}

/** A job that has run this long shows its progress, and is stopped if a newer one is waiting. */
const SLOW_MS = 300;

export class Lane {
  /** The part done of a slow job; undefined while there is none. */
  readonly progress = signal<number | undefined>(undefined);
  #worker: Worker | undefined;
  #running: Job | undefined;
  #waiting: Job | undefined;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #done = 0;
  #hasFilesModule = false;

  /** Resolves with undefined if a newer request replaced this one before it could finish. */
  run<Name extends JobName>(
    name: Name,
    ...args: Arguments<Name>
  ): Promise<Answer<Outcome<Name>> | undefined> {
    return new Promise((resolve) =>
      this.#queue({ request: { name, args }, settle: resolve as Job["settle"] }),
    );
  }

  /** The same for a job on a file, which may turn out to need the second module. */
  async runWithFiles<Name extends JobName>(
    name: Name,
    ...args: Arguments<Name>
  ): Promise<Answer<Outcome<Name>> | undefined> {
    const answer = await this.run(name, ...args);
    if (answer?.errors?.[0]?.code !== "files-module-missing") return answer;
    this.progress.value = 0;
    const isLoaded = await loadFilesModule();
    // Cancelling, or another job, has cleared the progress meanwhile.
    if (this.#running || this.progress.peek() === undefined) return undefined;
    this.progress.value = undefined;
    return isLoaded ? this.run(name, ...args) : answer;
  }

  /** For work done in advance: if it fails or is replaced, the remaining parts just never come. */
  stream(args: StreamArguments, onPart: (part: Stop) => void): void {
    this.#queue({ request: { name: "views", args }, settle: () => undefined, onPart });
  }

  cancel(): void {
    this.#abandon({ errors: [pageMessage("cancelled")] });
  }

  close(): void {
    this.#waiting?.settle(undefined);
    this.#waiting = undefined;
    this.#abandon(undefined);
  }

  #queue(job: Job): void {
    this.#waiting?.settle(undefined);
    this.#waiting = job;
    if (this.progress.peek() !== undefined) this.#abandon(undefined);
    else if (!this.#running) this.#next();
  }

  /** Wasm cannot be interrupted, so its worker goes, and the next job starts a new one. */
  #abandon(answer: Answer<unknown> | undefined): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    this.#finish(answer);
  }

  #finish(answer: Answer<unknown> | undefined): void {
    clearTimeout(this.#timer);
    this.progress.value = undefined;
    this.#running?.settle(answer);
    this.#next();
  }

  #next(): void {
    [this.#running, this.#waiting, this.#done] = [this.#waiting, undefined, 0];
    if (!this.#running) return;
    this.#worker ??= this.#spawn();
    const filesModule = compiledFilesModule();
    if (filesModule && !this.#hasFilesModule) this.#worker.postMessage({ filesModule });
    this.#hasFilesModule = filesModule !== undefined;
    this.#worker.postMessage(this.#running.request);
    this.#timer = setTimeout(() => {
      if (this.#waiting) this.#abandon(undefined);
      else this.progress.value = this.#done;
    }, SLOW_MS);
  }

  #spawn(): Worker {
    const worker = new SolverWorker();
    this.#hasFilesModule = false;
    const died = (): void => this.#abandon({ errors: [pageMessage("workerDied")] });
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.#worker) died();
    };
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if (worker !== this.#worker) return;
      if ("crashed" in data) died();
      else if ("part" in data) this.#running?.onPart?.(data.part);
      else if (!("progress" in data)) this.#finish(data);
      else {
        this.#done = data.progress;
        if (this.progress.peek() !== undefined) this.progress.value = data.progress;
      }
    };
    worker.postMessage({ module: compiledModule() });
    return worker;
  }
}
