import { suggestedPath } from "../files/paths";
import { openOperation } from "../operations/actions";
import { currentProject } from "../state/project";

/** The dialog opens ready to write both formats, so one click does it. */
export function openReport(): void {
  openOperation("report", { path: suggestedPath(`${currentProject()?.title ?? ""} report`, "pdf"), bothFormats: true });
}
