import type { SourcePreview } from "../../core/api/source-preview";
import type { FileSource } from "../../core/project/recipe";
import { describeCrs } from "../layers/PropertiesDialog";
import { Field } from "../ui/Field";
import { NumberInput, Select, type Choice } from "../ui/inputs";
import { CrsField } from "./CrsField";

type Option = SourcePreview["adjustable"][number];
type Choices = readonly Choice<unknown>[];

const labelled = (labels: Record<string, string>): Choices =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));
const plain = (values: readonly (string | number)[]): Choices =>
  values.map((value) => ({ value, label: String(value) }));

const ENCODINGS = labelled({
  "utf-8": "UTF-8",
  "utf-16le": "UTF-16",
  "windows-1252": "Western European",
  "windows-1250": "Central European",
  "windows-1251": "Cyrillic",
  "windows-1253": "Greek",
  "windows-1254": "Turkish",
  "windows-1256": "Arabic",
  gbk: "Chinese, simplified",
  big5: "Chinese, traditional",
  shift_jis: "Japanese",
  "euc-kr": "Korean",
});

/** In the order shown. An option with no choices is a number. */
function optionsOf(preview: SourcePreview): [Option, string, Choices?][] {
  const columns = plain(preview.fields.map(({ name }) => name));
  return [
    ["layer", "Layer or sheet", plain(preview.layers)],
    ["band", "Band", plain(Array.from({ length: preview.bands ?? 1 }, (_, index) => index + 1))],
    [
      "categorical",
      "Values are",
      [
        { value: false, label: "Measurements" },
        { value: true, label: "Category codes" },
      ],
    ],
    ["nodata", "Value that means no data"],
    ["x", "X (easting or longitude)", columns],
    ["y", "Y (northing or latitude)", columns],
    ["headerRow", "Headings on row"],
    ["delimiter", "Separator", labelled({ ",": "Comma", ";": "Semicolon", "\t": "Tab", " ": "Space", "|": "Bar" })],
    ["decimal", "Decimal mark", labelled({ ".": "Point (1.5)", ",": "Comma (1,5)" })],
    ["encoding", "Text encoding", ENCODINGS],
  ];
}

interface ImportOptionsProps {
  readonly source: FileSource;
  readonly preview: SourcePreview;
  readonly onChange: (source: FileSource) => void;
}

/** The options of the file's format. Each shows what was detected until the user overrules it. */
export function ImportOptions({ source, preview, onChange }: ImportOptionsProps) {
  const set = (option: Option, value: unknown) => {
    const { [option]: _, ...others } = source;
    onChange((value === undefined ? others : { ...others, [option]: value }) as FileSource);
  };
  const offered = optionsOf(preview).filter(
    ([option, , choices]) => preview.adjustable.includes(option) && (option !== "layer" || (choices?.length ?? 0) > 1),
  );
  return (
    <div className="import-options">
      {offered.map(([option, label, choices]) => {
        const found = source[option] === undefined ? preview.understood[option] : undefined;
        const atFault = preview.problem?.parameter === option || undefined;
        const foundText = choices?.find(({ value }) => value === found)?.label ?? String(found);
        const automatic = found === undefined ? "Automatic" : `${foundText} (detected)`;
        return (
          <Field key={option} label={label}>
            {(control) =>
              choices ? (
                <Select
                  {...control}
                  aria-invalid={atFault}
                  value={source[option]}
                  choices={[{ value: undefined, label: automatic }, ...choices]}
                  onChange={(value) => set(option, value)}
                />
              ) : (
                <NumberInput
                  {...control}
                  aria-invalid={atFault}
                  min={option === "headerRow" ? 1 : undefined}
                  placeholder={automatic}
                  value={source[option] as number | undefined}
                  onChange={(value) => set(option, value)}
                />
              )
            }
          </Field>
        );
      })}
      <CrsField
        label="CRS of the file"
        value={source.crs}
        placeholder={preview.crs ? `${describeCrs(preview.crs)} (detected)` : "None: taken to be the project’s"}
        onChange={(crs) => set("crs", crs)}
      />
    </div>
  );
}
