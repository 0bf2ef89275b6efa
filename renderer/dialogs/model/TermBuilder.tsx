import { Plus, X } from "lucide-react";
import { useState } from "react";
import { termLabel, type Formula } from "../../../core/formula/formula";
import { isEvidence } from "../../operations/references";
import { hasRole, useItems, type Item } from "../../state/project";
import { Button, IconButton } from "../../ui/Button";
import { SearchInput, Select } from "../../ui/inputs";
import { EvidenceRow, type Evidence } from "./EvidenceRow";
import { ownVariables, withInteraction, withoutTerm, type Shape } from "./term-editing";
import "./model.css";

/** With more covariates than this, the list can be searched. */
const MANY = 12;

function describe({ name, info }: Item): Evidence {
  const scale = info?.scale ?? { type: "number" };
  if (scale.type === "number") return { name, numeric: true, detail: scale.unit ? `number, ${scale.unit}` : "number" };
  const detail = scale.type === "boolean" ? "inside or outside" : `${scale.categories.length} categories`;
  return { name, numeric: false, detail };
}

/** What a model could use. `marks` is its field of types, if it has one. */
export function useEvidence(marks?: string): Evidence[] {
  const surfaces = useItems().filter((item) => hasRole(item, "surface") && isEvidence(item));
  const listed = [
    ...(marks ? [{ name: marks, numeric: false, detail: "type of point" }] : []),
    ...surfaces.map(describe),
  ];
  const coordinates = ["x", "y"].map((name) => ({ name, numeric: true, detail: "coordinate" }));
  return [...listed, ...coordinates].filter(({ name }, i, all) => all.findIndex((one) => one.name === name) === i);
}

interface TermBuilderProps {
  readonly evidence: readonly Evidence[];
  /** Null while the text cannot be read. */
  readonly formula: Formula | null;
  readonly usual?: Shape;
  readonly onChange: (formula: Formula) => void;
}

function InteractionAdder({ evidence, formula, onChange }: TermBuilderProps & { readonly formula: Formula }) {
  const [picked, setPicked] = useState<readonly (string | undefined)[]>([]);
  const names = evidence.map(({ name }) => name).filter((name) => ownVariables(formula, name).length > 0);
  if (names.length < 2) return null;
  const first = names.find((name) => name === picked[0]) ?? names[0];
  const others = names.filter((name) => name !== first);
  const second = others.find((name) => name === picked[1]) ?? others[0];
  const crossed = withInteraction(formula, first, second);
  const choicesOf = (list: readonly string[]) => list.map((name) => ({ value: name, label: name }));
  return (
    <div className="row interaction-adder">
      <span>Let the effect of</span>
      <Select
        aria-label="Effect of"
        value={first}
        choices={choicesOf(names)}
        onChange={(name) => setPicked([name, second])}
      />
      <span>vary with</span>
      <Select
        aria-label="Varies with"
        value={second}
        choices={choicesOf(others)}
        onChange={(name) => setPicked([first, name])}
      />
      <Button icon={Plus} disabled={crossed.terms.length === formula.terms.length} onClick={() => onChange(crossed)}>
        Add
      </Button>
    </div>
  );
}

const NO_TERMS: Formula = { intercept: true, terms: [], offsets: [], order: [] };

/** Builds a formula by clicks, for those who know no R. */
export function TermBuilder({ evidence, formula: given, usual, onChange }: TermBuilderProps) {
  const [search, setSearch] = useState("");
  // While a term is half typed, the last formula that could be read stays on show.
  const [last, setLast] = useState(given ?? NO_TERMS);
  if (given && JSON.stringify(given) !== JSON.stringify(last)) setLast(given);
  const formula = given ?? last;
  const shown = evidence.filter(({ name }) => name.toLowerCase().includes(search.trim().toLowerCase()));
  const terms = [...formula.terms, ...formula.offsets.map((offset) => [offset])];

  return (
    <fieldset className="term-builder stack tight" disabled={!given} aria-label="Term builder">
      {evidence.length > MANY && <SearchInput label="Find evidence" value={search} onChange={setSearch} />}
      <ul className="evidence-list">
        {shown.map((one) => (
          <EvidenceRow key={one.name} evidence={one} formula={formula} usual={usual} onChange={onChange} />
        ))}
      </ul>
      <InteractionAdder evidence={evidence} formula={formula} onChange={onChange} />
      {terms.length > 0 && (
        <ul className="row wrap term-chips" aria-label="Terms">
          {terms.map((term) => (
            <li key={termLabel(term)}>
              <code className="clip">{termLabel(term)}</code>
              <IconButton
                icon={X}
                label={`Remove ${termLabel(term)}`}
                onClick={() => onChange(withoutTerm(formula, term))}
              />
            </li>
          ))}
        </ul>
      )}
    </fieldset>
  );
}
