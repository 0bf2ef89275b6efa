import { RefreshCw } from "lucide-react";
import { counted, quotedList } from "../../core/presentation/format";
import { acceptChange, relink } from "../layers/layer-actions";
import { rerunSteps } from "../operations/actions";
import { isActiveJob, useProject, useSession, type Item } from "../state/project";
import { Button } from "../ui/Button";
import { Notice } from "../ui/Notice";

function named(items: readonly Item[], noun: string): string {
  return items.length > 3 ? counted(items.length, noun) : quotedList(items.map(({ title }) => title));
}

/** What needs the user's attention stays under the tool bar until it is dealt with. */
export function Banners() {
  const { layers = [], steps = [] } = useProject() ?? {};
  const working = useSession((session) => session.jobs.some(isActiveJob));
  const missing = layers.filter(({ status }) => status === "missing");
  const changed = layers.filter(({ status }) => status === "changed");
  const stale = steps.filter((step) => step.stale);
  const accept = async () => {
    for (const layer of changed) await acceptChange(layer);
  };
  const rerun = (
    <Button icon={RefreshCw} disabled={working} onClick={() => rerunSteps()}>
      Run again
    </Button>
  );
  return (
    <div className="banners">
      {missing.length > 0 && (
        <Notice level="error" action={<Button onClick={() => relink(missing[0])}>Relink…</Button>}>
          {missing[0].warnings[0] ?? `The file of ${named([missing[0]], "layer")} is missing.`}
          {missing.length > 1 && ` Also missing: ${named(missing.slice(1), "more layer")}.`}
        </Notice>
      )}
      {changed.length > 0 && (
        <Notice level="info" action={<Button onClick={accept}>Accept</Button>}>
          {named(changed, "layer")} changed on disk, and {changed.length > 1 ? "have" : "has"} been read again.
        </Notice>
      )}
      {stale.length > 0 && missing.length === 0 && (
        <Notice level="warning" action={rerun}>
          {named(stale, "result")} {stale.length > 1 ? "are out of date." : `is out of date. ${stale[0].stale}`}
        </Notice>
      )}
    </div>
  );
}
