import { useState } from "react";
import type { ProjectState } from "../../core/api/project-state";
import { CrsField } from "../files/CrsField";
import { describeCrs } from "../layers/PropertiesDialog";
import { call } from "../state/api";
import { currentProject } from "../state/project";
import { FormDialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Field } from "../ui/Field";
import { Select, TextInput } from "../ui/inputs";
import { Warnings } from "../ui/Notice";

const UNITS = [
  { value: "km", label: "Kilometres" },
  { value: "m", label: "Metres" },
  { value: "mi", label: "Miles" },
  { value: "ft", label: "Feet" },
];

function ProjectDialog({ project, onClose }: { project: ProjectState; onClose: () => void }) {
  const { frame } = project;
  const [title, setTitle] = useState(project.title);
  const [notes, setNotes] = useState(project.notes);
  const [settings, setSettings] = useState(project.settings);
  const automatic = (current: string | null, isSet: unknown) =>
    isSet || !current ? "Automatic" : `Automatic: ${current}`;
  const units = [{ value: undefined, label: automatic(frame.unit, project.settings.unit) }, ...UNITS];
  return (
    <FormDialog
      title="Project properties"
      topic="formats#coordinate-systems"
      width={560}
      submitLabel="Apply"
      canSubmit={title.trim() !== ""}
      onSubmit={() => call("project.configure", { title: title.trim(), notes, settings })}
      onClose={onClose}
    >
      <Warnings warnings={frame.warnings} />
      <Field label="Title">{(control) => <TextInput {...control} value={title} onChange={setTitle} />}</Field>
      <CrsField
        label="CRS of the map and the analysis"
        value={settings.crs}
        placeholder={automatic(frame.crs && describeCrs(frame.crs), project.settings.crs)}
        onChange={(crs) => setSettings({ ...settings, crs })}
      />
      <Field label="Length unit" help="Distances and bandwidths are in it, and intensities are per its square.">
        {(control) => (
          <Select
            {...control}
            value={settings.unit}
            choices={units}
            onChange={(unit) => setSettings({ ...settings, unit })}
          />
        )}
      </Field>
      <Field label="Notes and credits">
        {(control) => (
          <textarea {...control} rows={7} value={notes} onChange={({ target }) => setNotes(target.value)} />
        )}
      </Field>
    </FormDialog>
  );
}

export function showProjectProperties(): void {
  const project = currentProject();
  if (project) void openDialog((close) => <ProjectDialog project={project} onClose={close} />);
}
