import { Plus, RefreshCw } from "lucide-react";
import { useState } from "react";
import type { FolderEntry } from "../../core/api/contract";
import { openProject } from "../shell/project-actions";
import { call } from "../state/api";
import { attempt } from "../state/messages";
import { useAsync } from "../state/use-async";
import { IconButton } from "../ui/Button";
import { SearchInput } from "../ui/inputs";
import { Empty } from "../ui/Notice";
import { addFiles } from "./add-layers";
import { FileList, PathBar } from "./FileList";
import { rememberFolder, startFolder } from "./paths";

export function BrowserPanel() {
  const [folder, setFolder] = useState(startFolder);
  const [filter, setFilter] = useState("");
  const [visits, setVisits] = useState(0);
  const [chosen, setChosen] = useState<readonly FolderEntry[]>([]);
  const { value: listing, problem } = useAsync(`${visits} ${folder}`, () => call("files.list", { path: folder }));
  const entries =
    listing?.entries.filter(
      ({ kind, name }) => kind !== "other" && name.toLowerCase().includes(filter.toLowerCase()),
    ) ?? [];

  const go = (path: string) => {
    setFolder(path);
    setFilter("");
    setChosen([]);
    setVisits(visits + 1);
  };
  const open = async (opened: readonly FolderEntry[]) => {
    const layers = opened.filter(({ kind }) => kind === "vector" || kind === "raster" || kind === "table");
    if (layers.length === 0) return opened[0].kind === "folder" ? go(opened[0].path) : openProject(opened[0].path);
    rememberFolder(listing?.path ?? folder);
    await addFiles(layers.map(({ path }) => path));
  };

  return (
    <div className="panel">
      <div className="panel-bar">
        <PathBar folder={folder} listing={listing} onGo={go} />
      </div>
      <div className="panel-bar">
        <SearchInput label="Filter files" value={filter} onChange={setFilter} />
        <IconButton icon={RefreshCw} label="Read the folder again" onClick={() => go(folder)} />
        <IconButton
          icon={Plus}
          label="Add the chosen files"
          disabled={chosen.length === 0}
          onClick={() => open(chosen)}
        />
      </div>
      {problem && <Empty title="The folder cannot be read">{problem.message}</Empty>}
      {listing && entries.length === 0 && (
        <Empty title="No layers here">Go up, pick a place, or type a folder above.</Empty>
      )}
      <FileList
        several
        entries={entries}
        chosen={chosen}
        onChoose={setChosen}
        onOpen={(opened) => attempt(() => open(opened))}
        onUp={() => listing?.parent && go(listing.parent)}
      />
    </div>
  );
}
