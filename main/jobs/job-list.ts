import type { JobState } from "../../core/api/project-state";
import { toProblem } from "../../core/errors";
import type { LaneTask } from "./lane";

const FINISHED_KEPT = 50;
const TICK_MS = 1000;

interface Job {
  state: JobState;
  startedAt: number;
  readonly cancel: AbortController;
}

export type JobHooks = Required<Pick<LaneTask, "signal" | "onStart" | "onProgress">>;

const isActive = ({ state }: Job) => state.status === "waiting" || state.status === "running";
const secondsOf = (job: Job) => (job.state.status === "running" ? (performance.now() - job.startedAt) / 1000 : null);

/** The work that users see and may cancel, oldest first. */
export class JobList {
  #jobs: Job[] = [];
  #count = 0;

  constructor(private readonly onChange: (jobs: readonly JobState[]) => void) {}

  list(): JobState[] {
    return this.#jobs.map((job) => ({ ...job.state, seconds: secondsOf(job) ?? job.state.seconds }));
  }

  cancel(id: string): void {
    this.#jobs.find(({ state }) => state.id === id)?.cancel.abort();
  }

  async track<Value>(title: string, work: (hooks: JobHooks) => Promise<Value>): Promise<Value> {
    const job: Job = {
      state: { id: `job-${++this.#count}`, title, status: "waiting", fraction: null, message: null, seconds: 0 },
      startedAt: 0,
      cancel: new AbortController(),
    };
    const update = (change: Partial<JobState>) => {
      job.state = { ...job.state, seconds: secondsOf(job) ?? 0, ...change };
      this.onChange(this.list());
    };
    const forgotten = new Set(this.#jobs.filter((other) => !isActive(other)).slice(0, -FINISHED_KEPT));
    this.#jobs = [...this.#jobs.filter((other) => !forgotten.has(other)), job];
    update({});
    const ticking = setInterval(() => update({}), TICK_MS);
    try {
      const value = await work({
        signal: job.cancel.signal,
        onStart() {
          job.startedAt ||= performance.now();
          update({ status: "running" });
        },
        onProgress: (fraction, activity) => update({ fraction, message: activity ?? job.state.message }),
      });
      update({ status: "done", fraction: 1, message: null });
      return value;
    } catch (error) {
      const { code, message } = toProblem(error);
      update(code === "cancelled" ? { status: "cancelled", message: null } : { status: "failed", message });
      throw error;
    } finally {
      clearInterval(ticking);
    }
  }
}
