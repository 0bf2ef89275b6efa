import { useState } from "react";
import { describeCrs } from "../layers/PropertiesDialog";
import { call } from "../state/api";
import { useAsync } from "../state/use-async";
import { Button } from "../ui/Button";
import { FormDialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Field } from "../ui/Field";
import { SearchInput, TextInput } from "../ui/inputs";
import { keepInSight, movedIndex } from "../ui/list-keys";

function CrsSearch({ close }: { close: (code?: string) => void }) {
  const [text, setText] = useState("");
  const [cursor, setCursor] = useState(0);
  const {
    latest: found = [],
    loading,
    problem,
  } = useAsync(text.trim() || null, () => call("crs.search", { text }), 120);
  return (
    <FormDialog
      title="Find a CRS"
      topic="formats#coordinate-systems"
      width={560}
      height={480}
      submitLabel="Choose"
      canSubmit={!loading && cursor < found.length}
      onSubmit={() => close(found[cursor].code)}
      onClose={close}
    >
      <SearchInput
        label="Name, place or EPSG code"
        role="combobox"
        aria-expanded
        aria-controls="crs-list"
        aria-activedescendant={`crs-${cursor}`}
        value={text}
        onChange={(next) => {
          setText(next);
          setCursor(0);
        }}
        onKeyDown={({ key }) => key.startsWith("Arrow") && setCursor(movedIndex(key, cursor, found.length) ?? cursor)}
      />
      <ul id="crs-list" className="options boxed" role="listbox" aria-label="Coordinate reference systems">
        {found.map(({ code, name, area }, index) => (
          <li
            key={code}
            id={`crs-${index}`}
            ref={index === cursor ? keepInSight : undefined}
            role="option"
            aria-selected={index === cursor}
            title={area}
            onClick={() => setCursor(index)}
            onDoubleClick={() => close(code)}
          >
            <span className="clip">{name}</span>
            <span className="faint">{code}</span>
          </li>
        ))}
      </ul>
      <p className="faint">{problem?.message ?? found[cursor]?.area ?? "Try “MGA zone 50”, “UTM 17N” or “4326”."}</p>
    </FormDialog>
  );
}

interface CrsFieldProps {
  readonly label: string;
  readonly value: string | undefined;
  /** What applies if nothing is typed. */
  readonly placeholder: string;
  readonly onChange: (crs: string | undefined) => void;
}

/** Takes an EPSG code, a proj string or WKT, and names what it understood. */
export function CrsField({ label, value, placeholder, onChange }: CrsFieldProps) {
  const resolved = useAsync(value ?? null, () => call("crs.resolve", { text: value ?? "" }), 300);
  const find = async () => {
    const code = await openDialog<string>((close) => <CrsSearch close={close} />);
    if (code) onChange(code);
  };
  return (
    <Field label={label} help={resolved.value && describeCrs(resolved.value)} error={resolved.problem?.message}>
      {(control) => (
        <div className="row">
          <TextInput
            {...control}
            value={value ?? ""}
            placeholder={placeholder}
            onChange={(text) => onChange(text || undefined)}
          />
          <Button onClick={find}>Find…</Button>
        </div>
      )}
    </Field>
  );
}
