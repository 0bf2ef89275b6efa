import { useMemo, useState } from "react";
import type { Statistics } from "../../core/api/contract";
import type { Crs } from "../../core/crs/types";
import { baseName } from "../../core/formats/file-names";
import type { Box } from "../../core/geometry/box";
import { counted, formatCell, formatNumber, formatPercent, withUnit } from "../../core/presentation/format";
import type { Chart } from "../../core/presentation/types";
import { Figure } from "../charts/Figure";
import { contentKey, loadStatistics } from "../state/layer-data";
import { currentProject, geometryKindOf, isLayer, isUsable, operationById, type Item } from "../state/project";
import { useAsync } from "../state/use-async";
import { Dialog } from "../ui/Dialog";
import { openDialog } from "../ui/dialogs";
import { Facts, Field, Section } from "../ui/Field";
import { Select } from "../ui/inputs";
import { Notice, Spinner, Warnings } from "../ui/Notice";

type Fact = readonly [string, string];

export const describeCrs = (crs: Crs | null): string =>
  crs ? [crs.code, crs.name].filter(Boolean).join(" · ") : "None";

export function boxText(box: Box | null): string {
  if (!box?.every(Number.isFinite)) return "None";
  const [west, south, east, north] = box.map((value) => formatNumber(value, 6));
  return `x ${west} to ${east}; y ${south} to ${north}`;
}

function sourceFacts(item: Item): Fact[] {
  const [kind, count] = [geometryKindOf(item), item.info?.count ?? 0];
  const features: Fact[] = kind ? [["Features", counted(count, kind.slice(0, -1))]] : [];
  if (!isLayer(item)) {
    const made: Fact = [
      "Made by",
      `${operationById(item.op)?.title ?? item.op}, from ${item.inputs.join(", ") || "no layer"}`,
    ];
    return [made, ...features, ["Extent", item.info?.extent ? boxText(item.info.extent) : "Drawn over the study area"]];
  }
  const { source, packed, native } = item;
  const { raster } = native;
  const mapCrs = currentProject()?.frame.crs ?? null;
  const reprojected =
    native.crs && native.crs.definition !== mapCrs?.definition && (!mapCrs?.code || native.crs.code !== mapCrs.code);
  return [
    [
      "Source",
      "path" in source
        ? packed
          ? `${baseName(source.path)}, packed in the project`
          : source.path
        : "Drawn in this project",
    ],
    ...features,
    ...(raster
      ? [["Size", `${raster.width} × ${raster.height} cells, ${counted(raster.bands, "band")}`] as const]
      : []),
    ["CRS", describeCrs(native.crs)],
    ["Extent", boxText(native.extent)],
    ...(reprojected ? [["On the map", `${describeCrs(mapCrs)}: ${boxText(item.info?.extent ?? null)}`] as const] : []),
  ];
}

const MOST_BARS = 30;

function distribution(
  statistics: Statistics,
  title: string,
  unit: string | undefined,
  isNumeric: boolean,
  of: string,
): Chart | null {
  const { histogram, min, max, distinct } = statistics;
  const y = { title: `Share of ${of}`, unit: "%" };
  if (isNumeric) {
    const x = histogram.map((_, i) => min + ((i + 0.5) * (max - min)) / histogram.length);
    const marks = [{ type: "bars" as const, name: "", x, y: histogram.map((share) => 100 * share) }];
    return max > min ? { type: "xy", title: "Histogram", x: { title, unit }, y, marks } : null;
  }
  if (!distinct?.length) return null;
  const commonest = distinct.toSorted((a, b) => b.share - a.share).slice(0, MOST_BARS);
  return {
    type: "xy",
    title: distinct.length > MOST_BARS ? `The ${MOST_BARS} commonest values` : "Values",
    x: { title, categories: commonest.map(({ value }) => formatCell(value)) },
    y,
    marks: [{ type: "bars", name: "", x: commonest.map((_, i) => i), y: commonest.map(({ share }) => 100 * share) }],
  };
}

function StatisticsView({ item, field }: { item: Item; field?: { name: string; type: string } }) {
  const { value: statistics, problem } = useAsync(`${contentKey(item)} ${field?.name}`, () =>
    loadStatistics(item, field?.name),
  );
  const scale = item.info?.scale;
  const isNumeric = (field ?? scale)?.type === "number";
  const unit = !field && scale?.type === "number" ? scale.unit : undefined;
  const chart = useMemo(
    () =>
      statistics && distribution(statistics, field?.name ?? item.title, unit, isNumeric, field ? "features" : "area"),
    [statistics, field, item.title, unit, isNumeric],
  );
  if (!statistics) return problem ? <Notice level="error">{problem.message}</Notice> : <Spinner />;
  const { min, max, mean, sd, quantiles, missing, sampled } = statistics;
  const numbers = { Minimum: min, Median: quantiles[128], Mean: mean, Maximum: max, "Standard deviation": sd };
  const facts = Object.entries(isNumeric ? numbers : {}).map(([name, value]): Fact => [name, withUnit(value, unit)]);
  return (
    <>
      <div className="columns">
        <Facts facts={[...facts, ["With no value", formatPercent(missing)]]} />
      </div>
      {sampled && <p className="faint">These are estimated from a sample of the values.</p>}
      {chart && <Figure chart={chart} height={190} />}
    </>
  );
}

function PropertiesDialog({ item, onClose }: { item: Item; onClose: () => void }) {
  const fields = item.info?.fields ?? [];
  const [field, setField] = useState(fields.at(0));
  const hasValues = isUsable(item) && (field !== undefined || !geometryKindOf(item));
  const choices = fields.map((one) => ({ value: one, label: `${one.name} (${one.type})` }));
  return (
    <Dialog title={`Properties of ${item.title}`} topic="window#layers" width={620} onClose={onClose}>
      <Warnings warnings={item.warnings} />
      <Facts facts={[["Name in formulas", item.name], ...sourceFacts(item)]} />
      {hasValues && (
        <Section title="Statistics">
          {field && (
            <Field inline label="Field">
              {(control) => <Select {...control} value={field} choices={choices} onChange={setField} />}
            </Field>
          )}
          <StatisticsView item={item} field={field} />
        </Section>
      )}
    </Dialog>
  );
}

export function showProperties(item: Item): void {
  void openDialog((close) => <PropertiesDialog item={item} onClose={close} />);
}
