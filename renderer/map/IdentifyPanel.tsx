import type { IdentifiedItem } from "../../core/api/contract";
import { counted, formatCell, withUnit } from "../../core/presentation/format";
import { runCommand } from "../commands/controls";
import { Explanation } from "../prospecting/Explanation";
import { modelMappedBy } from "../prospecting/made-steps";
import { call } from "../state/api";
import { geometryKindOf, isUsable, useItems, type Item } from "../state/project";
import { useAsync } from "../state/use-async";
import { useWorkbench } from "../state/workbench";
import { Button } from "../ui/Button";
import { Facts, Section } from "../ui/Field";
import { Empty, Notice, Spinner } from "../ui/Notice";
import { coordinateText } from "../../core/presentation/map-units";

const MOST_FEATURES = 10;

function valueText(item: Item, { value, unit, features, problem }: IdentifiedItem): string {
  if (problem) return problem;
  if (geometryKindOf(item)) return features?.length ? counted(features.length, "feature") : "nothing here";
  if (value == null || Number.isNaN(value)) return "no value";
  return typeof value === "number" ? withUnit(value, unit, 6) : formatCell(value);
}

export function IdentifyPanel() {
  const at = useWorkbench((state) => state.identifiedAt);
  const all = useItems();
  const items = at?.itemIds.flatMap((id) => all.find((item) => item.id === id && isUsable(item)) ?? []) ?? [];
  const { value: found, problem } = useAsync(at && JSON.stringify([at, items.map(({ name, key }) => name + key)]), () =>
    call("data.identify", {
      names: items.map(({ name }) => name),
      x: at?.x ?? 0,
      y: at?.y ?? 0,
      tolerance: at?.tolerance ?? 0,
    }),
  );
  if (!at) {
    return (
      <Empty
        title="Nothing identified yet"
        action={<Button onClick={() => runCommand("tool.identify")}>Identify</Button>}
      >
        With the Identify tool, click the map to see every visible layer’s value there.
      </Empty>
    );
  }
  const pairs = found?.flatMap((answer) =>
    items.filter(({ name }) => name === answer.name).map((item) => ({ item, answer })),
  );
  const model = items.map(modelMappedBy).find(Boolean);
  return (
    <div className="panel-body padded identify">
      {model && <Explanation model={model} x={at.x} y={at.y} />}
      <Section title={`At ${coordinateText(at.x, at.tolerance / 5)}, ${coordinateText(at.y, at.tolerance / 5)}`}>
        {problem && <Notice level="error">{problem.message}</Notice>}
        {pairs ? (
          <Facts facts={pairs.map(({ item, answer }) => [item.title, valueText(item, answer)])} />
        ) : (
          !problem && <Spinner />
        )}
      </Section>
      {pairs?.flatMap(({ item, answer }) =>
        answer.features?.slice(0, item.info?.fields.length ? MOST_FEATURES : 0).map(({ index, values }) => (
          <Section key={`${item.id} ${index}`} title={`${item.title}, row ${index + 1}`}>
            <Facts facts={item.info?.fields.map(({ name }, i) => [name, formatCell(values[i], "coordinate")]) ?? []} />
          </Section>
        )),
      )}
    </div>
  );
}
