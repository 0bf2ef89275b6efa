import { useState } from "react";
import type { FilePickerOptions } from "../../core/api/bridge";
import type { FolderEntry } from "../../core/api/contract";
import { baseName, extensionOf } from "../../core/formats/file-names";
import { call } from "../state/api";
import { attempt } from "../state/messages";
import { useAsync } from "../state/use-async";
import { Button } from "../ui/Button";
import { Dialog } from "../ui/Dialog";
import { Field } from "../ui/Field";
import { Select, TextInput } from "../ui/inputs";
import { Notice } from "../ui/Notice";
import { FileList, PathBar } from "./FileList";
import { folderOf, mayReplace, pathIn, withOfferedExtension } from "./paths";

const isFolder = (path: string) => call("files.list", { path }).then(Boolean, () => false);

/** A browser gives a page no paths, so in a browser window the page has a file dialog of its own. */
export function FilePicker({ options, close }: { options: FilePickerOptions; close: (paths?: string[]) => void }) {
  const { title, mode, filters, defaultPath = "~" } = options;
  const saving = mode === "save";
  const [folder, setFolder] = useState(saving ? folderOf(defaultPath) || "~" : defaultPath);
  const [name, setName] = useState(saving ? baseName(defaultPath) : "");
  const [filter, setFilter] = useState(
    filters.find(({ extensions }) => extensions.includes(extensionOf(name))) ?? filters[0],
  );
  const [chosen, setChosen] = useState<readonly FolderEntry[]>([]);
  const { value: listing, problem } = useAsync(folder, () => call("files.list", { path: folder }));
  const passes = ({ kind, name: file }: FolderEntry) =>
    kind === "folder" || filter.extensions.some((extension) => extension === "*" || extension === extensionOf(file));
  const shown = listing?.entries.filter(passes) ?? [];

  const go = (path: string) => {
    setFolder(path);
    setChosen([]);
    if (!saving) setName("");
  };
  const choose = (entries: readonly FolderEntry[]) => {
    const files = entries.filter(({ kind }) => kind !== "folder");
    setChosen(entries);
    if (files.length > 0 || !saving) setName(files.map((file) => file.name).join(", "));
  };
  const saveTo = async (typed: string) => {
    const path = withOfferedExtension(typed, filters, filter.extensions[0]);
    if (await mayReplace(path)) close([path]);
  };
  const open = async (entries: readonly FolderEntry[]) => {
    const files = entries.filter(({ kind }) => kind !== "folder").map(({ path }) => path);
    if (files.length === 0) go(entries[0].path);
    else await (saving ? saveTo(files[0]) : close(files));
  };
  const submit = async () => {
    if (chosen.length > 0) return open(chosen);
    if (name.trim() === "") return;
    const path = pathIn(listing?.path ?? folder, name.trim());
    if (!(await isFolder(path))) return saving ? saveTo(path) : close([path]);
    go(path);
    setName(saving ? baseName(defaultPath) : "");
  };
  const type = (text: string) => {
    setName(text);
    setChosen([]);
  };
  const changeFilter = (next: typeof filter) => {
    setFilter(next);
    if (saving) type(`${name.replace(/\.[^./\\]*$/, "")}.${next.extensions[0]}`);
  };

  const footer = (
    <>
      <Select
        aria-label="File type"
        value={filter}
        choices={filters.map((one) => ({ value: one, label: one.name }))}
        onChange={changeFilter}
      />
      <span className="spacer" />
      <Button onClick={() => close()}>Cancel</Button>
      <Button primary type="submit" disabled={chosen.length === 0 && name.trim() === ""}>
        {saving && chosen[0]?.kind !== "folder" ? "Save" : "Open"}
      </Button>
    </>
  );
  return (
    <Dialog
      title={title}
      topic="formats"
      width={640}
      height={520}
      onClose={close}
      onSubmit={() => attempt(submit)}
      footer={footer}
    >
      <div className="row">
        <PathBar folder={folder} listing={listing} onGo={go} />
      </div>
      {problem && <Notice level="error">{problem.message}</Notice>}
      {listing && shown.length === 0 && !saving && (
        <Notice level="info">This folder holds no such files. Go up, or type another folder above.</Notice>
      )}
      <FileList
        entries={shown}
        chosen={chosen}
        several={mode === "open-several"}
        onChoose={choose}
        onOpen={(entries) => attempt(() => open(entries))}
        onUp={() => listing?.parent && go(listing.parent)}
      />
      <Field inline label="File name">
        {(control) => (
          <TextInput {...control} data-autofocus value={name} onChange={type} onFocus={(e) => e.target.select()} />
        )}
      </Field>
    </Dialog>
  );
}
