import { X } from "lucide-react";
import type { JobState } from "../../core/api/project-state";
import { formatNumber } from "../../core/presentation/format";
import { call } from "../state/api";
import { isActiveJob, useSession } from "../state/project";
import { IconButton } from "../ui/Button";
import { Empty } from "../ui/Notice";

export function JobProgress({ job: { id, title, message, fraction, status } }: { job: JobState }) {
  return (
    <span className="job-progress">
      <progress aria-label={title} value={fraction ?? undefined} />
      <IconButton icon={X} label={`Cancel ${title}`} onClick={() => call("jobs.cancel", { id })} />
      <span className="clip faint">{status === "waiting" ? `Waiting: ${title}` : (message ?? title)}</span>
    </span>
  );
}

const OUTCOMES: Partial<Record<JobState["status"], string>> = { done: "Done", cancelled: "Cancelled" };

export function JobsPanel() {
  const jobs = useSession((session) => session.jobs);
  if (jobs.length === 0)
    return <Empty title="No jobs yet">Operations are listed here as they run, and can be cancelled.</Empty>;
  return (
    <div className="panel-body table-view plain">
      <table aria-label="Jobs">
        <tbody>
          {jobs.toReversed().map((job) => (
            <tr key={job.id}>
              <td>{job.title}</td>
              <td className={job.status === "failed" ? "fill field-error" : "fill"} title={job.message ?? undefined}>
                {isActiveJob(job) ? <JobProgress job={job} /> : (OUTCOMES[job.status] ?? `Failed. ${job.message}`)}
              </td>
              <td className="number">{!isActiveJob(job) && `${formatNumber(job.seconds, 2)} s`}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
