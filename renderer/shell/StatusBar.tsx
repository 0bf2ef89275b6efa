import { Globe, ListTodo, MessageSquareText } from "lucide-react";
import { formatCell, formatNumber } from "../../core/presentation/format";
import { runCommand } from "../commands/controls";
import { useCamera } from "../map/camera";
import { coordinateText } from "../../core/presentation/map-units";
import { isActiveJob, useSession } from "../state/project";
import { useWaiting } from "../state/waiting";
import { Button, IconButton } from "../ui/Button";
import { Spinner } from "../ui/Notice";
import { showPanel } from "./dock";
import { JobProgress } from "./Jobs";
import { Locator } from "./Locator";

const METRES_PER_CSS_PIXEL = 0.0254 / 96;

function Position({ metresPerUnit }: { metresPerUnit: number | undefined }) {
  const { pointer, resolution } = useCamera();
  const scale = metresPerUnit && Number(((resolution * metresPerUnit) / METRES_PER_CSS_PIXEL).toPrecision(3));
  return (
    <>
      <span className="reading coordinate">
        <span className="faint">Coordinate</span>{" "}
        {pointer?.map((value) => coordinateText(value, resolution)).join(", ") ?? "–"}
      </span>
      <span className="reading scale">
        <span className="faint">Scale</span>{" "}
        {scale ? `1:${formatCell(scale, "integer")}` : `${formatNumber(resolution, 3)} per pixel`}
      </span>
    </>
  );
}

export function StatusBar() {
  const frame = useSession((session) => session.project?.frame);
  const hasLayers = useSession((session) => session.items.length > 0);
  const job = useSession((session) => session.jobs.find(isActiveJob));
  const task = useWaiting(({ tasks }) => tasks.at(-1));
  return (
    <footer className="status-bar">
      <Locator />
      {job && <JobProgress job={job} />}
      {task && !job && (
        <span className="row" role="status">
          <Spinner /> {task.title}…
        </span>
      )}
      <span className="spacer" />
      {frame && (
        <>
          {hasLayers && <Position metresPerUnit={frame.crs?.metresPerUnit} />}
          <Button
            className="icon-button worded"
            icon={Globe}
            title={frame.crs?.name ?? "Coordinates are taken as they are"}
            onClick={() => runCommand("project.properties")}
          >
            {frame.crs ? (frame.crs.code ?? frame.crs.name) : "No CRS"}
            {frame.unit && <span className="faint">· analysis in {frame.unit}</span>}
          </Button>
          <IconButton icon={ListTodo} label="Jobs" onClick={() => showPanel("jobs")} />
          <IconButton icon={MessageSquareText} label="Log" onClick={() => showPanel("log")} />
        </>
      )}
    </footer>
  );
}
