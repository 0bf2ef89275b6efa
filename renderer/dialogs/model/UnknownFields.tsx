import { Plus } from "lucide-react";
import { useState } from "react";
import type { Formula } from "../../../core/formula/formula";
import { freeName } from "../../layers/layer-actions";
import { isRecord, withValue, type Params } from "../../operations/schema";
import { loadStatistics } from "../../state/layer-data";
import { itemByName } from "../../state/project";
import { Button } from "../../ui/Button";
import { NumberInput, Select } from "../../ui/inputs";
import type { Evidence } from "./EvidenceRow";
import { withShape } from "./term-editing";
import { UNKNOWN_TERMS } from "./unknown-terms";

interface UnknownFieldsProps {
  /** Each number gets a range to search, and not a start. */
  readonly ranged: boolean;
  /** The names in the formula that are no covariates. */
  readonly unknowns: readonly string[];
  /** The parameter "over" or "start". */
  readonly values: Params;
  readonly evidence: readonly Evidence[];
  readonly formula: Formula | null;
  readonly error?: string;
  readonly onChange: (values: Params, formula?: Formula) => void;
}

function UnknownRow({ name, ranged, values, onChange }: UnknownFieldsProps & { readonly name: string }) {
  const value = Object.hasOwn(values, name) ? values[name] : undefined;
  const set = (next: unknown) => onChange(withValue(values, name, next));
  const range = isRecord(value) ? value : {};
  const input = (label: string, given: unknown, change: (next: number | undefined) => void) => (
    <label key={label} className="row">
      <span className="faint">{label}</span>
      <NumberInput aria-label={`${name}: ${label}`} value={given as number | undefined} onChange={change} />
    </label>
  );
  return (
    <div className="row unknown-row">
      <code className="clip">{name}</code>
      {Array.isArray(value) ? (
        <>
          <span className="clip">{value.join(", ")}</span>
          <Button onClick={() => set(undefined)}>Use a range</Button>
        </>
      ) : ranged ? (
        ["from", "to", "by"].map((part) => input(part, range[part], (next) => set(withValue(range, part, next))))
      ) : (
        input("start at", value, set)
      )}
    </div>
  );
}

/** The numbers inside terms that the fit is to find, and a way to add such a term without typing it. */
export function UnknownFields(props: UnknownFieldsProps) {
  const { ranged, unknowns, values, evidence, formula, error, onChange } = props;
  const kinds = UNKNOWN_TERMS.filter(({ jumps }) => ranged || !jumps);
  const names = evidence.filter(({ name, numeric }) => numeric && itemByName(name)).map(({ name }) => name);
  const [pickedKind, setKind] = useState(kinds[0]);
  const [pickedName, setName] = useState<string>();
  const kind = kinds.includes(pickedKind) ? pickedKind : kinds[0];
  const item = itemByName(pickedName ?? names[0] ?? "");

  const add = async () => {
    if (!item || !formula) return;
    const { quantiles } = await loadStatistics(item);
    const quantile = (share: number) => quantiles[Math.round(share * (quantiles.length - 1))];
    const unknown = freeName(kind.stem, unknowns);
    const shape = { title: kind.title, text: () => kind.text(item.name, unknown) };
    const guess = ranged ? kind.range(quantile) : kind.start(quantile);
    onChange({ ...values, [unknown]: guess }, withShape(formula, item.name, shape, 0));
  };

  return (
    <div className="stack tight" role="group" aria-label="Numbers to find">
      {item && (
        <div className="row interaction-adder">
          <span>Find</span>
          <Select
            aria-label="Kind of number"
            value={kind}
            choices={kinds.map((one) => ({ value: one, label: one.title }))}
            onChange={setKind}
          />
          <span>of</span>
          <Select
            aria-label="Its covariate"
            value={item.name}
            choices={names.map((name) => ({ value: name, label: name }))}
            onChange={setName}
          />
          <Button icon={Plus} aria-label="Add the term" disabled={!formula} onClick={add}>
            Add
          </Button>
        </div>
      )}
      {unknowns.map((name) => (
        <UnknownRow key={name} {...props} name={name} />
      ))}
      {unknowns.length === 0 ? (
        <div className="field-help">Or type a new name inside a term, as r in I(dfault &lt; r).</div>
      ) : (
        error && (
          <div className="field-error" role="alert">
            {error}
          </div>
        )
      )}
    </div>
  );
}
