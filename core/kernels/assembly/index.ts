// The hot loops, in AssemblyScript. WebAssembly runs at full speed from its first call, where JavaScript needs tens of
// milliseconds to warm up. Indexing is unchecked. Callers go through ../runtime.ts.
export { newFloat64, newInt32, lengthOfFloat64, lengthOfInt32, resetHeap, result } from "./memory";
export { cutByLines, quarterCells, tileCells } from "./cells";
export { bucketSort } from "./bucket-sort";
export { gaussianTile } from "./gaussian-tile";
export { nearestDistances } from "./nearest-distance";
export { placeSites } from "./place-sites";
export { bandEdges, cover, featuresAt } from "./polygon-bands";
export { exponentialMoments, orthonormalise, total } from "./regression";
export { pointwiseFit } from "./latent-criteria";
export { approximateLatent, centreLatent, drawLatent, holdLatentModel } from "./latent-laplace";
export { dissectLattice } from "./sparse-ordering";
export { nearestPointChain } from "./nearest-point-chain";
export { binMoments, cumulativeMasses, gatherBins, interpolateLogs, valueTotals } from "./weighted-values";
export { gridDistances } from "./grid-distance";
export { focalTile } from "./focal";
export { holdSamples, interpolateAt } from "./interpolation";
export { lineDensity } from "./line-density";
export { growForest } from "./forest-grow";
export { forestVotes } from "./forest-votes";
export { floatDifferences, halveTile, tileTotals } from "./export-tile";
export { blankSingles, sumFloatDifferences } from "./import-tile";
export { exponentials, logarithms } from "./elementary";
export { arithmetic } from "./arithmetic";
export { leverageMoments, thinPlateColumns } from "./smooths";
export { mergeAlikeRows } from "./alike-rows";
export { condenseRows } from "./local-condense";
export { localFits } from "./local-fits";
