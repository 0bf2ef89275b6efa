import { useState } from "react";
import { FormDialog } from "./Dialog";
import { openDialog } from "./dialogs";
import { Field } from "./Field";
import { TextInput } from "./inputs";

export async function confirm(title: string, question: string, submitLabel: string): Promise<boolean> {
  const answer = await openDialog<boolean>((close) => (
    <FormDialog title={title} topic="window" submitLabel={submitLabel} onSubmit={() => close(true)} onClose={close}>
      <p>{question}</p>
    </FormDialog>
  ));
  return answer ?? false;
}

function NameDialog({ title, initial, close }: { title: string; initial: string; close: (name?: string) => void }) {
  const [name, setName] = useState(initial);
  return (
    <FormDialog
      title={title}
      topic="window"
      width={360}
      submitLabel="OK"
      canSubmit={name.trim() !== ""}
      onSubmit={() => close(name.trim())}
      onClose={close}
    >
      <Field label="Name">
        {(control) => <TextInput {...control} value={name} onChange={setName} onFocus={(e) => e.target.select()} />}
      </Field>
    </FormDialog>
  );
}

export function askName(title: string, initial: string): Promise<string | undefined> {
  return openDialog<string>((close) => <NameDialog title={title} initial={initial} close={close} />);
}
