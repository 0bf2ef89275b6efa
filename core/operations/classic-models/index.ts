import type { Operation } from "../operation";
import { forest } from "./forest";
import { fuzzy } from "./fuzzy";
import { weightsOfEvidence } from "./weights-of-evidence";

export const classicModelOperations: readonly Operation[] = [weightsOfEvidence, fuzzy, forest];
