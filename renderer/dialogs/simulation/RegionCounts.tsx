import { Figure } from "../../charts/Figure";
import { parameterOf } from "../../operations/use-step-form";
import { Spinner } from "../../ui/Notice";
import { RegionField } from "./RegionField";
import { Sentences } from "../../ui/Sentences";
import { partsOf, type PaneProps } from "./settings";

/** The distribution of the number of points in a region. */
export function RegionCounts({ form, preview }: PaneProps) {
  const { countIn } = form.params;
  const { sentences, chart } = partsOf(preview.latest).region;
  return (
    <>
      <RegionField
        label="Count in"
        stem="count_region"
        colour="#f08c00"
        value={countIn}
        error={form.problems.find((one) => parameterOf(one) === "countIn")?.message}
        onChange={(region) => form.setParam("countIn", region)}
      />
      {countIn === undefined ? (
        <p className="faint">
          Draw a box or a polygon, or choose a layer such as a tenement, to see how many points the patterns put there.
        </p>
      ) : (
        <>
          {preview.loading && !chart && <Spinner label="Simulating" />}
          {chart && <Figure chart={chart} height={190} />}
          <Sentences sentences={sentences} stale={preview.loading} />
        </>
      )}
    </>
  );
}
