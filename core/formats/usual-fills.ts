/** What programs write in place of a missing value. One counts as such only where it is the lowest value of all. */
export const USUAL_FILLS: readonly number[] = [-9999, -99999, -999999];
