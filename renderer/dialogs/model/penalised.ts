import type { ResultExtensionProps } from "../../results/extensions";

/** Such a fit has no standard errors, and has chosen among its terms already. Any step that ends in a model may give one. */
export const isPenalised = ({ fields }: ResultExtensionProps["result"]): boolean => "keptTerms" in fields;
