import { useEffect, useState } from "react";
import type { Cell } from "../../core/presentation/types";
import { call } from "../state/api";
import { report } from "../state/messages";

const PAGE_ROWS = 200;

interface Pages {
  readonly order: Uint32Array;
  readonly rows: ReadonlyMap<number, readonly Cell[][]>;
}

/**
 * The rows near the range on show, fetched by the page; a row that has not come yet is undefined. One page is asked
 * for at a time, so that dragging the scroll bar leaves no queue behind.
 */
export function useRows(
  name: string,
  order: Uint32Array,
  first: number,
  last: number,
): (row: number) => readonly Cell[] | undefined {
  const [pages, setPages] = useState<Pages>({ order, rows: new Map() });
  const [busy, setBusy] = useState(false);
  const known = pages.order === order ? pages.rows : undefined;
  const wanted = [first, last, last + PAGE_ROWS / 2, first - PAGE_ROWS / 2]
    .filter((row) => row >= 0 && row < order.length)
    .map((row) => Math.floor(row / PAGE_ROWS))
    .find((page) => !known?.has(page));

  useEffect(() => {
    if (busy || wanted === undefined) return;
    setBusy(true);
    void call("data.rows", { name, features: order.slice(wanted * PAGE_ROWS, (wanted + 1) * PAGE_ROWS) })
      .catch((error: unknown) => {
        report(error);
        return [];
      })
      .then((rows) => {
        setPages((before) => {
          const near = before.order === order ? [...before.rows].filter(([page]) => Math.abs(page - wanted) < 10) : [];
          return { order, rows: new Map([...near, [wanted, rows]]) };
        });
        setBusy(false);
      });
  }, [name, order, wanted, busy]);

  return (row) => known?.get(Math.floor(row / PAGE_ROWS))?.[row % PAGE_ROWS];
}
