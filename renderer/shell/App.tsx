import { useEffect, useState, type DragEvent } from "react";
import { holdsFiles, receiveDrop } from "../files/add-layers";
import { nativeShell } from "../state/api";
import { attempt } from "../state/messages";
import { useSession } from "../state/project";
import { DialogHost } from "../ui/dialogs";
import { MenuHost } from "../ui/Menu";
import { Banners } from "./Banners";
import { MenuBar, NativeMenus } from "./MenuBar";
import { Toasts } from "./Messages";
import { StatusBar } from "./StatusBar";
import { ToolBar } from "./ToolBar";
import { Welcome } from "./Welcome";
import { Workbench } from "./Workbench";

export function App() {
  const projectId = useSession((session) => session.project?.id);
  const title = useSession((session) => session.project?.title);
  const [dropping, setDropping] = useState(false);

  useEffect(() => void (document.title = title ? `${title} – Lodemap` : "Lodemap"), [title]);
  useEffect(() => void (document.body.dataset.ready = "true"), []);

  const onDrag = (event: DragEvent) => {
    if (!holdsFiles(event.dataTransfer)) return;
    event.preventDefault();
    setDropping(event.type === "dragover");
    if (event.type === "drop") attempt(() => receiveDrop(event.dataTransfer));
  };

  return (
    <div
      className="app"
      onDragOver={onDrag}
      onDrop={onDrag}
      onDragLeave={(event) => event.relatedTarget ?? setDropping(false)}
    >
      {nativeShell() ? <NativeMenus /> : <MenuBar />}
      {projectId && <ToolBar />}
      <Banners />
      <main>{projectId ? <Workbench key={projectId} /> : <Welcome />}</main>
      <StatusBar />
      <DialogHost />
      <MenuHost />
      <Toasts />
      {dropping && <div className="drop-target">Drop files to add them as layers</div>}
    </div>
  );
}
